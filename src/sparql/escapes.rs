//! Code point escapes such as `\u00E9`, which may stand anywhere in a query (SPARQL §19.2).

const DELIMITERS: &str = "\"'\\>";

/// A text with its escapes replaced.
pub struct Unescaped {
    pub text: String,
    shifts: Vec<Shift>,
}

/// The end of one escape, in both texts.
struct Shift {
    unescaped: usize,
    written: usize,
}

impl Unescaped {
    /// An escape stays where its character would end a string, an IRI or a comment. The parser reads those itself.
    pub fn new(written: &str) -> Self {
        let mut text = String::with_capacity(written.len());
        let mut shifts = Vec::new();
        let mut rest = written;
        while let Some(at) = rest.find('\\') {
            text.push_str(&rest[..at]);
            rest = &rest[at..];
            match escape(rest) {
                Some((character, length)) if character > ' ' && !DELIMITERS.contains(character) => {
                    text.push(character);
                    rest = &rest[length..];
                    shifts.push(Shift { unescaped: text.len(), written: written.len() - rest.len() });
                }
                _ => {
                    let length = if rest.starts_with(r"\\") { 2 } else { 1 };
                    text.push_str(&rest[..length]);
                    rest = &rest[length..];
                }
            }
        }
        text.push_str(rest);
        Self { text, shifts }
    }

    /// Where an offset into this text is in the written one.
    pub fn written_offset(&self, offset: usize) -> usize {
        let passed = self.shifts.partition_point(|shift| shift.unescaped <= offset);
        match self.shifts[..passed].last() {
            Some(shift) => shift.written + (offset - shift.unescaped),
            None => offset,
        }
    }
}

/// The character and the length of the escape that a text starts with.
fn escape(text: &str) -> Option<(char, usize)> {
    let length = match text.get(..2)? {
        r"\u" => 6,
        r"\U" => 10,
        _ => return None,
    };
    let digits = text.get(2..length)?;
    if !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, length))
}
