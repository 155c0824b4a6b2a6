//! The character sets of PostgreSQL and MySQL, by the names that their dumps declare.

use encoding_rs::*;
use std::borrow::Cow;

/// The server whose name for a character set is meant. `latin1` is Windows-1252 for MySQL only.
#[derive(Clone, Copy, PartialEq)]
pub enum Vendor {
    Postgresql,
    MySql,
}

/// A character set as a server decodes it: an encoding of the web's standard, and where the server departs from that.
#[derive(Clone, Copy, PartialEq)]
pub struct Charset {
    encoding: &'static Encoding,
    /// Pairs of a character as the web's standard decodes it, and as the server does.
    differences: &'static [(char, char)],
    /// Whether the bytes 0x80 to 0x9F are control characters, where the web's standard has letters and signs.
    has_controls: bool,
}

const JIS: &[(char, char)] =
    &[('～', '〜'), ('∥', '‖'), ('－', '−'), ('￠', '¢'), ('￡', '£'), ('￢', '¬'), ('＼', '\\')];
const KOI8_BOXES: &[(char, char)] = &[('ў', '╝'), ('Ў', '╬')];
const GB_2312: &[(char, char)] = &[('·', '・'), ('—', '―')];
const BIG5_SIGNS: &[(char, char)] = &[
    ('‧', '•'),
    ('﹑', '､'),
    ('¯', '‾'),
    ('～', '∼'),
    ('⊕', '♁'),
    ('⊙', '☉'),
    ('∕', '／'),
    ('﹨', '＼'),
    ('￥', '¥'),
    ('￠', '¢'),
    ('￡', '£'),
];

impl Charset {
    pub const UTF8: Self = Self::of(UTF_8);

    const fn of(encoding: &'static Encoding) -> Self {
        Self { encoding, differences: &[], has_controls: false }
    }

    /// `None` if it cannot be decoded here. The names that declare nothing about the bytes count as UTF-8.
    pub fn named(name: &str, vendor: Vendor) -> Option<Self> {
        let name = name.to_ascii_lowercase().replace(['-', '_'], "");
        let with_controls = |encoding| Some(Self { has_controls: true, ..Self::of(encoding) });
        let differing = |encoding, differences| Some(Self { differences, ..Self::of(encoding) });
        let encoding = match &*name {
            "utf8" | "utf8mb3" | "utf8mb4" | "unicode" | "sqlascii" | "ascii" | "binary" | "default" => UTF_8,
            "latin1" if vendor == Vendor::MySql => WINDOWS_1252,
            "latin1" | "iso88591" => return with_controls(WINDOWS_1252),
            "latin5" | "iso88599" => return with_controls(WINDOWS_1254),
            "tis620" => return with_controls(WINDOWS_874),
            "sjis" if vendor == Vendor::MySql => return differing(SHIFT_JIS, JIS),
            "ujis" => return differing(EUC_JP, JIS),
            "koi8u" if vendor == Vendor::MySql => return differing(KOI8_U, &[('ў', '╝'), ('Ў', '╬'), ('∙', '•')]),
            "koi8u" => return differing(KOI8_U, KOI8_BOXES),
            "euccn" | "gb2312" => return differing(GBK, GB_2312),
            "big5" => return differing(BIG5, BIG5_SIGNS),
            "greek" => return differing(ISO_8859_7, &[('‘', 'ʽ'), ('’', 'ʼ')]),
            "hebrew" => return differing(ISO_8859_8, &[('¯', '‾')]),
            "cp866" if vendor == Vendor::MySql => return differing(IBM866, &[('№', 'ⁿ'), ('¤', '²')]),
            "latin2" => ISO_8859_2,
            "latin3" => ISO_8859_3,
            "latin4" => ISO_8859_4,
            "latin6" => ISO_8859_10,
            "latin7" => ISO_8859_13,
            "latin8" => ISO_8859_14,
            "latin9" => ISO_8859_15,
            "latin10" | "iso885916" => ISO_8859_16,
            "win" => WINDOWS_1251,
            "win866" | "alt" => IBM866,
            "win874" => WINDOWS_874,
            "koi8r" => KOI8_R,
            "macroman" => MACINTOSH,
            "cp932" | "shiftjis" => SHIFT_JIS,
            "eucjp" | "eucjpms" => EUC_JP,
            "euckr" | "uhc" => EUC_KR,
            _ => Encoding::for_label_no_replacement(name.replace("win1", "cp1").as_bytes())?,
        };
        if encoding.is_ascii_compatible() { Some(Self::of(encoding)) } else { None }
    }

    pub fn name(self) -> &'static str {
        self.encoding.name()
    }

    /// `None` if the bytes are not valid in it.
    pub fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        let text = self.encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        if self.has_controls {
            let control = |(character, &byte): (char, &u8)| if byte < 0xA0 { char::from(byte) } else { character };
            return Some(text.chars().zip(bytes).map(control).collect());
        }

        // Each vendor has its own characters in this part of Big5.
        let is_vendor_specific = |piece: &[u8]| matches!(piece, [0xC6, 0xA1..=0xFF] | [0xC7 | 0xC8, _]);
        if self.encoding == BIG5 && self.pieces(bytes).any(is_vendor_specific) {
            return None;
        }

        if self.differences.is_empty() {
            return Some(text);
        }
        Some(text.chars().map(|character| self.server_character(character)).collect())
    }

    /// What the server reads where the web's standard reads this character.
    fn server_character(self, character: char) -> char {
        match self.differences.iter().find(|(web, _)| *web == character) {
            Some(&(_, server)) => server,
            None => character,
        }
    }

    /// The inverse of [`Self::server_character`], except that ASCII stays as it is.
    fn web_character(self, character: char) -> char {
        match self.differences.iter().find(|(_, server)| *server == character) {
            Some(&(web, _)) if !character.is_ascii() => web,
            _ => character,
        }
    }

    /// The bytes that a file in this character set has for the text, if [`Self::keeps`] them.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        if self.differences.is_empty() {
            let (bytes, ..) = self.encoding.encode(text);
            return bytes;
        }
        let web_text: String = text.chars().map(|character| self.web_character(character)).collect();
        let (bytes, ..) = self.encoding.encode(&web_text);
        Cow::Owned(bytes.into_owned())
    }

    /// Whether decoding and encoding give these bytes back, and the text has the backslashes that the server sees.
    pub fn keeps(self, bytes: &[u8]) -> bool {
        let Some(text) = self.decode(bytes) else { return false };
        if self == Self::UTF8 {
            return true;
        }
        if *self.encode(&text) != *bytes {
            return false;
        }
        let backslashes = self.pieces(bytes).filter(|piece| *piece == b"\\").count();
        text.matches('\\').count() == backslashes
    }

    /// The bytes, cut at each [`Self::step`].
    fn pieces(self, mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
        std::iter::from_fn(move || bytes.split_off(..self.step(bytes)))
    }

    /// The length of the first character, where a second byte may look like a backslash or a backquote. Otherwise 1.
    pub fn step(self, bytes: &[u8]) -> usize {
        // Unlike GBK, which decodes it, GB 2312 has no second byte in the range of ASCII.
        if self.differences == GB_2312 {
            return 1;
        }
        let is_pair = match bytes {
            [0x81..=0x9F | 0xE0..=0xFC, 0x40..=0x7E | 0x80..=0xFC, ..] if self.encoding == SHIFT_JIS => true,
            [0xA1..=0xF9, 0x40..=0x7E | 0xA1..=0xFE, ..] if self.encoding == BIG5 => true,
            [0x81..=0xFE, 0x40..=0x7E | 0x80..=0xFE, ..] => self.encoding == GBK || self.encoding == GB18030,
            _ => false,
        };
        if is_pair { 2 } else { 1 }
    }
}
