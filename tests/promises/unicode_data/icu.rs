//! ICU4X, which has its own code and its own copy of Unicode's data.

use super::{Folding, Oracle};
use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::props::{
    CanonicalCombiningClass, DefaultIgnorableCodePoint, GeneralCategory, Script,
};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesShort};
use regex_syntax::hir::{Class, HirKind};
use std::collections::{BTreeMap, BTreeSet};

pub struct Icu;

/// ICU4X may know a later Unicode, so only the characters of the library's version are judged.
fn characters() -> impl Iterator<Item = char> {
    let assigned = regex_syntax::parse(r"[\p{Assigned}--\p{Private_Use}]").unwrap().into_kind();
    let HirKind::Class(Class::Unicode(assigned)) = assigned else { panic!("{assigned:?}") };
    assigned.ranges().to_vec().into_iter().flat_map(|range| range.start()..=range.end())
}

impl Oracle for Icu {
    fn categories() -> BTreeMap<char, String> {
        let (categories, names) =
            (CodePointMapData::<GeneralCategory>::new(), PropertyNamesShort::new());
        characters().map(|one| (one, names.get(categories.get(one)).unwrap().into())).collect()
    }

    fn invisible() -> BTreeSet<char> {
        let invisible = CodePointSetData::new::<DefaultIgnorableCodePoint>();
        characters().filter(|&one| invisible.contains(one)).collect()
    }

    fn scripts() -> BTreeMap<char, Vec<String>> {
        let (scripts, names) = (ScriptWithExtensions::new(), PropertyNamesShort::<Script>::new());
        let users = |one| match scripts.get_script_val(one) {
            Script::Common | Script::Inherited => {
                scripts.get_script_extensions_val(one).iter().collect()
            }
            script => vec![script],
        };
        let name = |script| names.get(script).unwrap().to_owned();
        characters().map(|one| (one, users(one).into_iter().map(name).collect())).collect()
    }

    fn normal_forms() -> Vec<[String; 5]> {
        let forms = |text: String| {
            let normal = [
                ComposingNormalizer::new_nfc().normalize(&text),
                DecomposingNormalizer::new_nfd().normalize(&text),
                ComposingNormalizer::new_nfkc().normalize(&text),
                DecomposingNormalizer::new_nfkd().normalize(&text),
            ];
            let [nfc, nfd, nfkc, nfkd] = normal.map(String::from);
            [text, nfc, nfd, nfkc, nfkd]
        };
        let changed = characters().map(String::from).map(forms).filter(|it| it[0] != it[4]);
        // Each mark must find its place among marks of the lowest, a middle and the highest class.
        let classes = CodePointMapData::<CanonicalCombiningClass>::new();
        let marks =
            characters().filter(|&one| classes.get(one) != CanonicalCombiningClass::NotReordered);
        let others = "\u{345}\u{323}\u{334}";
        let stacks = marks.flat_map(|it| {
            [format!("a{others}{it}b"), format!("a{it}{others}b"), format!("ệ{it}b")]
        });
        changed.chain(stacks.map(forms)).collect()
    }

    fn foldings() -> Vec<(Folding, String, String)> {
        let (cases, mut all) = (CaseMapper::new(), Vec::new());
        for character in characters() {
            let (text, simple) = (character.to_string(), cases.simple_fold(character).to_string());
            let (full, turkic) = (cases.fold_string(&text), cases.fold_turkic_string(&text));
            let mut add = |kind, folded: &str| {
                all.extend((folded != text).then(|| (kind, text.clone(), folded.into())));
            };
            if simple == full {
                add(Folding::Common, &simple);
            } else {
                add(Folding::Simple, &simple);
                add(Folding::Full, &full);
            }
            if turkic != full {
                add(Folding::Turkic, &turkic);
            }
        }
        all
    }
}
