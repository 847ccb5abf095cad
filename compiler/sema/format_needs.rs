//! Which of printf's and scanf's conversions a program needs. The library is compiled with only
//! those.

use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Print,
    Scan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    /// Any `%` at all.
    Conversions,
    /// A buffer in place of the console.
    Buffers,
    /// Flags, widths or precisions.
    Fields,
    /// Any of `h`, `l` and the like.
    Lengths,
    Signed,
    Unsigned,
    Long,
    LongLong,
    Floats,
    /// `%e` and `%g`. With neither this nor `HexFloats`, `Floats` is only `%f`.
    Exponents,
    /// `%a`.
    HexFloats,
    Characters,
    Strings,
    Sets,
    Counts,
    /// A wide format, or `%lc` and its kin.
    Wide,
    /// A format that is no literal. It needs `Wide` only if there is `Locales` too.
    Unknown,
    /// The program uses `setlocale`.
    Locales,
}

impl Feature {
    pub const OF_FORMATS: [Feature; 15] = {
        use Feature::*;
        [
            Conversions,
            Fields,
            Lengths,
            Signed,
            Unsigned,
            Long,
            LongLong,
            Floats,
            Exponents,
            HexFloats,
            Characters,
            Strings,
            Sets,
            Counts,
            Unknown,
        ]
    };

    /// `Wide`, and what its code relies on.
    pub const OF_WIDE_TEXT: [Feature; 3] = [Feature::Wide, Feature::Fields, Feature::Lengths];
}

#[derive(Clone, Default, PartialEq)]
pub struct FormatNeeds(BTreeSet<(Family, Feature)>);

/// A library function that takes a format.
pub struct Formatter {
    pub family: Family,
    pub format_index: usize,
    pub uses_buffer: bool,
    pub takes_list: bool,
    pub is_wide: bool,
}

pub fn formatter(name: &str) -> Option<Formatter> {
    let (prefix, family) = name
        .strip_suffix("printf")
        .zip(Some(Family::Print))
        .or(name.strip_suffix("scanf").zip(Some(Family::Scan)))?;
    let (format_index, uses_buffer) = match prefix.strip_prefix('v').unwrap_or(prefix) {
        "" | "w" => (0, false),
        "f" | "fw" => (1, false),
        "s" => (1, true),
        "sw" if family == Family::Scan => (1, true),
        "sn" | "sw" => (2, true),
        _ => return None,
    };
    Some(Formatter {
        family,
        format_index,
        uses_buffer,
        takes_list: prefix.starts_with('v'),
        is_wide: prefix.ends_with('w'),
    })
}

impl FormatNeeds {
    /// Notes what any use of `name` needs, whatever its format.
    pub fn add_use(&mut self, name: &str) {
        if name == "setlocale" {
            self.add(Family::Print, [Feature::Locales]);
            self.add(Family::Scan, [Feature::Locales]);
        } else if let Some(wide) = formatter(name).filter(|it| it.is_wide) {
            self.add(wide.family, Feature::OF_WIDE_TEXT);
        }
    }

    /// Notes that `name` may be called with any format.
    pub fn add_unknown_use(&mut self, name: &str) {
        self.add_use(name);
        if let Some(Formatter {
            family,
            uses_buffer,
            ..
        }) = formatter(name)
        {
            self.add(
                family,
                Feature::OF_FORMATS
                    .into_iter()
                    .chain(uses_buffer.then_some(Feature::Buffers)),
            );
        }
    }

    pub fn add(&mut self, family: Family, features: impl IntoIterator<Item = Feature>) {
        self.0
            .extend(features.into_iter().map(|feature| (family, feature)));
    }

    pub fn merge(&mut self, other: &FormatNeeds) {
        self.0.extend(&other.0);
    }

    /// Definitions such as `PRINT_FLOATS`, for the library's `#if`s.
    pub fn macros(&self) -> String {
        self.0
            .iter()
            .map(|(family, feature)| {
                format!(
                    "#define {} 1\n",
                    format!("{family:?}_{feature:?}").to_uppercase()
                )
            })
            .collect()
    }
}
