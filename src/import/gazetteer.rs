//! Cities of 15,000 people and more, by their names and by the codes of their airports.
//!
//! `assets/places/make.py` writes the two tables.

use crate::plan::Position;
use std::collections::HashMap;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;

pub(super) static GAZETTEER: LazyLock<Gazetteer> = LazyLock::new(Gazetteer::load);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct City {
    pub(crate) name: &'static str,
    /// As ISO 3166 has it, and a state's code for the United States.
    country: &'static str,
    state: &'static str,
    pub(crate) position: Position,
    pub(super) thousands: f64,
}

/// A country, or a state of the United States.
pub(super) struct Region {
    name: &'static str,
    country: &'static str,
    state: &'static str,
}

impl Region {
    pub(super) fn has(&self, city: &City) -> bool {
        self.country == city.country && (self.state.is_empty() || self.state == city.state)
    }
}

impl City {
    /// "Milan, Italy" or "Reston, Virginia".
    pub(crate) fn full_name(&self) -> String {
        let region = GAZETTEER.regions.iter().rfind(|region| region.has(self));
        format!("{}, {}", self.name, region.map_or(self.country, |region| region.name))
    }
}

/// How a word stands for a city.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Naming {
    Name,
    OtherName,
    Airport,
}

#[derive(Default)]
pub(super) struct Gazetteer {
    cities: Vec<City>,
    regions: Vec<Region>,
    /// Both by [`key`].
    city_words: HashMap<String, Vec<(usize, Naming)>>,
    region_words: HashMap<String, Vec<usize>>,
}

/// Only the letters, in lower case and without accents.
pub(super) fn key(name: &str) -> String {
    let letters = [("ß", "ss"), ("ø", "o"), ("ł", "l"), ("đ", "d"), ("ı", "i"), ("æ", "ae")];
    let plain = letters.iter().fold(name.to_lowercase(), |name, (letter, plain)| name.replace(letter, plain));
    plain.nfd().filter(char::is_ascii_alphabetic).collect()
}

/// The cells of each line. Those that a line lacks are empty.
fn rows<const N: usize>(table: &'static str) -> impl Iterator<Item = [&'static str; N]> {
    table.lines().map(|line| {
        let mut cells = line.split('\t');
        std::array::from_fn(|_| cells.next().unwrap_or(""))
    })
}

impl Gazetteer {
    fn load() -> Self {
        let mut all = Self::default();
        for [name, country, state, x, y, thousands, airports, others] in
            rows(include_str!("../../assets/places/cities.tsv"))
        {
            let [x, y, thousands] = [x, y, thousands].map(|number| number.parse().unwrap_or(0.0));
            let each =
                |words: &'static str, naming| words.split_whitespace().map(move |word| (word.to_owned(), naming));
            for (word, naming) in [(key(name), Naming::Name)]
                .into_iter()
                .chain(each(others, Naming::OtherName))
                .chain(each(airports, Naming::Airport))
            {
                all.city_words.entry(word).or_default().push((all.cities.len(), naming));
            }
            all.cities.push(City { name, country, state, position: Position { x, y }, thousands });
        }
        for [name, country, state, others] in rows(include_str!("../../assets/places/regions.tsv")) {
            for word in others.split_whitespace().map(str::to_owned).chain([key(name)]) {
                all.region_words.entry(word).or_default().push(all.regions.len());
            }
            all.regions.push(Region { name, country, state });
        }
        all
    }

    /// The largest first.
    pub(super) fn cities(&self, key: &str) -> impl Iterator<Item = (City, Naming)> {
        self.city_words.get(key).into_iter().flatten().map(|(index, naming)| (self.cities[*index], *naming))
    }

    /// "CA" is both Canada and California.
    pub(super) fn regions(&self, key: &str) -> impl Iterator<Item = &Region> {
        self.region_words.get(key).into_iter().flatten().map(|index| &self.regions[*index])
    }
}
