//! What each match rule costs, against a plain search for the same patterns.

use anyhow::Result;

use super::ours::Ours;
use super::{exceptions, nested};
use crate::engines::{Automaton, Builds, flags};
use crate::options::Options;
use crate::race::{Finish, Race};
use crate::strings::Strings;
use crate::table::{Table, figure, ratio_and_target};
use crate::{reference, targets};

const ASCII_PUNCTUATION: &str = r##"!"#$%&'()*+,-./:;<=>?@[\]^_`{|}~"##;
const CHINESE_PUNCTUATION: &str = "，。、；：？！“”‘’（）《》【】…—·　 *.-_";

struct Rule {
    name: &'static str,
    /// Lends its patterns and its text, but not its option.
    workload: &'static str,
    /// If only so many of the patterns with a space are used.
    names: Option<usize>,
    /// Those of both searches, and those that the rule adds.
    common_flags: u32,
    flags: u32,
    ignored: &'static str,
    target: Option<f64>,
}

const fn rule(name: &'static str, workload: &'static str, flags: u32, target: Option<f64>) -> Rule {
    Rule { name, workload, names: None, common_flags: 0, flags, ignored: "", target }
}

const fn any_space(name: &'static str, workload: &'static str) -> Rule {
    rule(name, workload, flags::ANY_SPACE, Some(targets::ANY_SPACE))
}

/// Towns such as `Ann Arbor`.
const fn names(name: &'static str, count: usize, common_flags: u32) -> Rule {
    Rule { names: Some(count), common_flags, ..any_space(name, "places") }
}

const ENGLISH: &str = "words-10k-fold";
const RUSSIAN: &str = "russian-5k";
const VIETNAMESE: &str = "vietnamese-5k";
const CHINESE: &str = "chinese-5k";
const FOLDED_WORDS: u32 = flags::FOLD_ASCII | flags::WHOLE_WORDS;
const ON_ENGLISH: Option<f64> = Some(targets::RULE_ON_ENGLISH);
const ON_OTHERS: Option<f64> = Some(targets::NORMALIZE_OTHER_SCRIPTS);

const RULES: [Rule; 22] = [
    rule("english-whole-words", ENGLISH, flags::WHOLE_WORDS, Some(targets::WHOLE_WORDS)),
    rule("english-fold-unicode", ENGLISH, flags::FOLD_UNICODE, ON_ENGLISH),
    Rule { ignored: ASCII_PUNCTUATION, ..rule("english-ignore", ENGLISH, 0, ON_ENGLISH) },
    rule("english-normalize", ENGLISH, flags::NORMALIZE, ON_ENGLISH),
    rule("english-accents", ENGLISH, flags::IGNORE_ACCENTS, ON_ENGLISH),
    rule("russian-fold-unicode", RUSSIAN, flags::FOLD_UNICODE, None),
    rule("russian-normalize", RUSSIAN, flags::NORMALIZE, ON_OTHERS),
    rule("russian-accents", RUSSIAN, flags::IGNORE_ACCENTS, ON_OTHERS),
    rule("vietnamese-normalize", VIETNAMESE, flags::NORMALIZE, ON_OTHERS),
    rule("vietnamese-accents", VIETNAMESE, flags::IGNORE_ACCENTS, ON_OTHERS),
    Rule { ignored: CHINESE_PUNCTUATION, ..rule("chinese-ignore", CHINESE, 0, None) },
    rule("chinese-normalize", CHINESE, flags::NORMALIZE, ON_OTHERS),
    rule("chinese-accents", CHINESE, flags::IGNORE_ACCENTS, ON_OTHERS),
    names("space-names-10", 10, 0),
    names("space-names-50", 50, 0),
    names("space-names-500", 500, 0),
    names("space-names-5k", 5000, 0),
    names("space-names-50-words", 50, FOLDED_WORDS),
    names("space-names-5k-words", 5000, FOLDED_WORDS),
    any_space("space-places", "places"),
    any_space("space-rare-16", "rare-16"),
    any_space("space-words-10k", ENGLISH),
];

pub fn run(builds: &Builds, options: &Options) -> Result<()> {
    let columns = ["Rule", "Patterns", "Matches", "Plain", "With rule", "Ratio", "Target"];
    let mut table = Table::new("Match rules, MB/s", columns);
    table.note("The ignored characters are punctuation. The accents rows ignore accents.");
    table.note(
        "The space rows have any space. Those that end in words fold ASCII and want whole words.",
    );
    for rule in RULES.iter().filter(|rule| options.selects(rule.name)) {
        rule.measure(builds, options, &mut table)?;
    }
    table.finish();
    exceptions::run(&builds.current, options)?;
    nested::run(&builds.current, options)
}

impl Rule {
    fn measure(&self, builds: &Builds, options: &Options, table: &mut Table) -> Result<()> {
        let workload = options.workload(self.workload)?;
        let (mut patterns, text) = (workload.patterns.read()?, workload.whole_text()?);
        if let Some(count) = self.names {
            patterns = Strings::spread(patterns.iter().filter(|name| name.contains(&b' ')), count);
        }
        let all_flags = self.common_flags | self.flags;
        let plain = Automaton::build(&builds.current, &patterns, self.common_flags, "")?;
        let ruled = Ours::build(builds, |library| {
            Automaton::build(library, &patterns, all_flags, self.ignored)
        })?;

        let mut race = Race::new();
        race.enter("the plain search", || plain.scan(&text));
        for (name, automaton) in ruled.named() {
            race.enter(name, || automaton.scan(&text));
        }
        let finishes = race.run(options.runs)?;
        if !options.no_peers {
            for (finish, (flags, ignored)) in
                finishes.iter().zip([(self.common_flags, ""), (all_flags, self.ignored)])
            {
                let expected = reference::search(&patterns, text.bytes(), flags, ignored)?;
                finish.verify(self.name, "the reference", expected)?;
            }
        }

        let [plain, ruled] = [0, 1].map(|job| finishes[job].megabytes_per_second(text.bytes()));
        let [ratio, target] = ratio_and_target(Some(ruled / plain), self.target);
        let cells = [
            self.name.to_owned(),
            patterns.count().to_string(),
            finishes[1].output.matches.to_string(),
            figure(plain, 0),
            figure(ruled, 0),
            ratio,
            target,
        ];
        table.row_with_gain(cells, Finish::gain(&finishes[1..]));
        Ok(())
    }
}
