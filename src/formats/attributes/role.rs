//! What a reader looks for, and how well a name says so.

/// A name may have so many fillers, as "A End Site Name" has three.
const MOST_FILLERS: usize = 3;
/// No header that names a role is longer, so a cell of free text need not be searched.
const LONGEST_HEADER: usize = 100;
/// A sure name scores so much more than a loose one, which nothing else makes up for.
const SURE_SCORE: i32 = 10_000;
/// A name with a unit is of the right kind at least.
const UNIT_SCORE: i32 = 1000;
const FILLER_COST: i32 = 20;

/// All words are in lower case, without spaces or punctuation, and the best come first.
pub(crate) struct ColumnRole {
    /// As `--column` has it.
    pub(crate) id: &'static str,
    pub(super) names: &'static [&'static str],
    /// Names that may mean something else. They count only if the values fit, and are warned of. The empty name lets a
    /// unit stand alone, as in "Mb/s".
    pub(super) loose_names: &'static [&'static str],
    /// Words that may stand before or after a name, as in "Link Speed" or "Source Router".
    pub(super) fillers: &'static [&'static str],
    /// Reads the unit that may follow the name.
    pub(super) unit: fn(&str) -> Option<f64>,
    /// The name alone is not enough, as "cost" is not a cost per km.
    pub(super) needs_unit: bool,
    /// Whether these values, none of them blank, are of this role.
    pub(super) fits: fn(&[&str]) -> bool,
    /// Ends the warning about a loose name.
    pub(super) caveat: &'static str,
}

/// A header that names a role.
#[derive(Clone, Debug)]
pub(in crate::formats) struct NameMatch {
    pub(in crate::formats) is_sure: bool,
    pub(in crate::formats) score: i32,
    /// As it is written, and in base units.
    pub(in crate::formats) unit: Option<(String, f64)>,
}

fn after<'a>(key: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = key.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

/// The letters keep their case, which tells bytes from bits.
fn key(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric() || matches!(c, '/' | '$' | '€' | '£')).collect()
}

impl ColumnRole {
    pub(in crate::formats) fn matches(&self, header: &str) -> Option<NameMatch> {
        if header.len() > LONGEST_HEADER || !header.contains(char::is_alphabetic) {
            return None;
        }
        self.starting(&key(header), MOST_FILLERS)
    }

    pub(crate) fn is_surely(&self, header: &str) -> bool {
        self.matches(header).is_some_and(|found| found.is_sure)
    }

    pub(super) fn is_rate(&self) -> bool {
        (self.unit)("bps").is_some()
    }

    /// The unit at the end of any header, for a column that the user gave this role.
    pub(super) fn unit_in(&self, header: &str) -> Option<(String, f64)> {
        self.matches(header).and_then(|found| found.unit).or_else(|| {
            let (_, last_word) = header.trim_end_matches([')', ']']).rsplit_once([' ', '_', '(', '['])?;
            self.stated_unit(last_word).filter(|_| last_word.len() > 1)
        })
    }

    /// The best reading of a key that begins with a name or a filler.
    fn starting(&self, key: &str, fillers: usize) -> Option<NameMatch> {
        let sure = self.names.iter().map(|name| (*name, true));
        let names = sure.chain(self.loose_names.iter().map(|name| (*name, false)));
        let named = (0..).zip(names).filter_map(|(rank, (name, is_sure))| {
            let rest = after(key, name)?;
            // A unit alone needs three letters, or "GB" and "BE" would be no countries.
            let is_long_enough = !name.is_empty() || rest.len() > 2 || rest.eq_ignore_ascii_case("km");
            let ending = self.ending(rest, if name.is_empty() { 0 } else { fillers }).filter(|_| is_long_enough)?;
            Some(NameMatch { is_sure, score: ending.score + if is_sure { SURE_SCORE } else { 0 } - rank, ..ending })
        });
        let filled = self.past_a_filler(key, fillers, Self::starting);
        named.chain(filled).max_by_key(|found| found.score)
    }

    /// The best reading of what follows a name: fillers, and then a unit or nothing.
    fn ending(&self, rest: &str, fillers: usize) -> Option<NameMatch> {
        if rest.is_empty() {
            return (!self.needs_unit).then_some(NameMatch { is_sure: false, score: 0, unit: None });
        }
        let unit = self.stated_unit(rest).or_else(|| self.stated_unit(after(rest, "in")?));
        let with_unit = unit.map(|unit| NameMatch { is_sure: false, score: UNIT_SCORE, unit: Some(unit) });
        with_unit.or_else(|| self.past_a_filler(rest, fillers, Self::ending))
    }

    fn past_a_filler(
        &self,
        key: &str,
        fillers: usize,
        read: fn(&Self, &str, usize) -> Option<NameMatch>,
    ) -> Option<NameMatch> {
        let left = fillers.checked_sub(1)?;
        let readings = (0..).zip(self.fillers).filter_map(|(rank, filler)| {
            let found = read(self, after(key, filler)?, left)?;
            Some(NameMatch { score: found.score - FILLER_COST - rank, ..found })
        });
        readings.max_by_key(|found| found.score)
    }

    fn stated_unit(&self, symbol: &str) -> Option<(String, f64)> {
        Some((symbol.to_owned(), (self.unit)(symbol).filter(|_| !symbol.is_empty())?))
    }
}
