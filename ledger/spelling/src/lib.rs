//! The one spelling of a name. Text that looks the same can be typed in many ways, which must not make two clients.
//!
//! [`tidy`] gives the same answer in every build, whatever version of Unicode that has, so a signed outcome may depend
//! on it. [`fold`] and [`variants`] follow the build's Unicode, and are for look-ups and hints.
//!
//! This crate is internal: any release can change it, but for what [`tidy`] answers.

#![warn(missing_docs)]

mod repertoire;

use unicode_normalization::UnicodeNormalization;

use crate::repertoire::{is_invisible, is_normalised};

const BLACK_FLAG: char = '\u{1f3f4}';

/// Drops invisible characters, makes no-break spaces plain, and composes accents (NFC). ASCII stays as it is.
pub fn tidy(name: &str) -> String {
    if name.is_ascii() {
        return name.into();
    }
    let mut tidied = String::with_capacity(name.len());
    for run in visible(name).chunk_by(|one, next| is_normalised(*one) == is_normalised(*next)) {
        if is_normalised(run[0]) {
            tidied.extend(run.iter().copied().nfc());
        } else {
            tidied.extend(run);
        }
    }
    tidied
}

fn visible(name: &str) -> Vec<char> {
    let mut kept = Vec::with_capacity(name.len());
    // The tags after a black flag say whose flag it is, so they stay.
    let mut is_flag = false;
    for character in name.chars() {
        is_flag = character == BLACK_FLAG || (is_flag && matches!(character, '\u{e0020}'..='\u{e007f}'));
        if matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}') {
            kept.push(' ');
        } else if is_flag || !is_invisible(character) {
            kept.push(character);
        }
    }
    kept
}

/// What is the same for clients' ids that differ only as a slip would: in spelling, case, width or a full stop after
/// the name.
pub fn fold(id: &str) -> String {
    if id.is_ascii() {
        return id.to_ascii_lowercase().replace(".@", "@");
    }
    let compatible: String = tidy(id).nfkc().collect();
    compatible.to_uppercase().to_lowercase().replace(".@", "@")
}

/// A letter in either case, composed and decomposed.
pub fn variants(letter: char) -> Vec<String> {
    let cases = [letter.to_string(), letter.to_lowercase().collect(), letter.to_uppercase().collect()];
    let decomposed = cases.clone().map(|case| case.nfd().collect());
    let mut variants = Vec::new();
    for variant in cases.into_iter().chain(decomposed) {
        if !variants.contains(&variant) {
            variants.push(variant);
        }
    }
    variants
}

/// The known name that some text means: itself, or else its tidy form, or else another spelling of that.
pub fn meant<'a, T>(text: &str, known: &'a [T], name_of: impl Fn(&T) -> &str) -> Option<&'a T> {
    let tidied = tidy(text);
    let spelt = |spelling: &str| known.iter().find(|one| name_of(one) == spelling);
    let directly = spelt(text).or_else(|| spelt(&tidied));
    directly.or_else(|| known.iter().find(|one| tidy(name_of(one)) == tidied))
}

#[cfg(test)]
mod tests {
    use serde_json::Value;
    use sha2::{Digest, Sha256};

    use super::*;

    fn vectors() -> Value {
        serde_json::from_str(include_str!("../vectors.json")).unwrap()
    }

    #[test]
    fn each_spelling_has_one_tidy_form() {
        for case in vectors()["cases"].as_array().unwrap() {
            let tidied = tidy(case[0].as_str().unwrap());
            assert_eq!(tidied, case[1]);
            assert_eq!(tidy(&tidied), tidied);
        }
    }

    /// The digest is of what Unicode 14 gives. Later versions have marks that would sort after the dot below.
    #[test]
    fn the_tidy_form_does_not_follow_the_builds_unicode() {
        let mut digest = Sha256::new();
        for character in ('\0'..'\u{30000}').chain('\u{e0000}'..='\u{e1000}') {
            digest.update(tidy(&format!("a{character}\u{323}")));
        }
        assert_eq!(hex::encode(digest.finalize()), vectors()["digest"]);
    }

    #[test]
    fn slips_fold_alike_and_other_names_do_not() {
        for slip in ["STRASSE@org1", "Straße@org1", "strasse.@org1", "\u{ff53}tras\u{200b}se@org1"] {
            assert_eq!(fold(slip), "strasse@org1");
        }
        assert_ne!(fold("Zoë@org1"), fold("Zoe@org1"));
    }

    #[test]
    fn a_name_that_exists_as_written_comes_first() {
        let known = ["zo\u{eb}", "Zoe\u{308}", "Zo\u{eb}"];
        let among = |text, count| meant(text, &known[..count], |name| *name).copied();
        assert_eq!(among("Zoe\u{308}", 3), Some("Zoe\u{308}"));
        assert_eq!(among("Zoe\u{308}\u{200b}", 3), Some("Zo\u{eb}"));
        assert_eq!(among("Zo\u{eb}", 2), Some("Zoe\u{308}"));
        assert_eq!(among("Zo\u{eb}", 1), None);
    }
}
