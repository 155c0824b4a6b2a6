//! The plain number formats of `to_char`, which have `9`, `0`, `,`, `.` and `FM`.

/// A format such as `FM9,990.00`.
pub struct NumberFormat {
    /// `FM`: no spaces in front, and no needless zeros at the end.
    is_trimmed: bool,
    /// The digits and commas before the point.
    whole: String,
    /// The digits after the point. Empty if there is none.
    places: String,
}

impl NumberFormat {
    /// `None` if the format has another code, or is in no usual order.
    pub fn read(format: &str) -> Option<Self> {
        let pattern = format.strip_prefix("FM").or(format.strip_prefix("fm"));
        let is_trimmed = pattern.is_some();
        let pattern = pattern.unwrap_or(format);
        let (whole, places) = pattern.split_once('.').unwrap_or((pattern, ""));
        let are_digits = |codes: &str| !codes.is_empty() && codes.bytes().all(|code| matches!(code, b'9' | b'0'));
        if !whole.split(',').all(are_digits) || pattern.contains('.') && !are_digits(places) {
            return None;
        }
        Some(Self { is_trimmed, whole: whole.to_owned(), places: places.to_owned() })
    }

    pub fn places(&self) -> usize {
        self.places.len()
    }

    fn whole_digits(&self) -> usize {
        self.whole.bytes().filter(u8::is_ascii_digit).count()
    }

    /// Writes a number that is rounded to the format's places, from its canonical form such as `-0.5`.
    /// `None` if it has more digits than the format.
    pub fn print(&self, number: &str) -> Option<String> {
        let sign = if number.starts_with('-') { "-" } else { "" };
        let unsigned = number.trim_start_matches('-');
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));

        let mut kept_places = self.places();
        if self.is_trimmed {
            kept_places = fraction.len().max(self.places.trim_end_matches('9').len());
        }
        let fraction = format!("{fraction}{}", "0".repeat(kept_places.saturating_sub(fraction.len())));
        let point = if self.places.is_empty() { "" } else { "." };
        // A zero before the point is written only if nothing else would be.
        let whole = if whole == "0" && !fraction.is_empty() { "" } else { whole };

        let mut missing = self.whole_digits().checked_sub(whole.len())?;
        let mut digits = whole.chars();
        let mut written = String::new();
        for code in self.whole.chars() {
            if code != ',' && missing == 0 {
                written.extend(digits.next());
                continue;
            }
            if code == '0' || !written.is_empty() {
                written.push(if code == ',' { ',' } else { '0' });
            }
            if code != ',' {
                missing -= 1;
            }
        }
        let width = if self.is_trimmed { 0 } else { self.whole.len() + 1 };
        let spaces = " ".repeat(width.saturating_sub(sign.len() + written.len()));
        Some(format!("{spaces}{sign}{written}{point}{fraction}"))
    }
}
