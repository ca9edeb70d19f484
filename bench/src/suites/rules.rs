//! What each match rule costs, against a plain search for the same patterns.

use anyhow::Result;

use super::nested;
use crate::engines::{Automaton, Library, flags};
use crate::options::Options;
use crate::race::Race;
use crate::table::{Table, figure, ratio_and_target};
use crate::{reference, targets};

const ASCII_PUNCTUATION: &str = r##"!"#$%&'()*+,-./:;<=>?@[\]^_`{|}~"##;
const CHINESE_PUNCTUATION: &str = "，。、；：？！“”‘’（）《》【】…—·　 *.-_";

struct Rule {
    name: &'static str,
    /// Lends its patterns and its text, but not its option.
    workload: &'static str,
    flags: u32,
    ignored: &'static str,
    target: Option<f64>,
}

const RULES: [Rule; 5] = [
    Rule {
        name: "english-whole-words",
        workload: "words-10k-fold",
        flags: flags::WHOLE_WORDS,
        ignored: "",
        target: Some(targets::WHOLE_WORDS),
    },
    Rule {
        name: "english-fold-unicode",
        workload: "words-10k-fold",
        flags: flags::FOLD_UNICODE,
        ignored: "",
        target: Some(targets::FOLD_OR_IGNORE),
    },
    Rule {
        name: "english-ignore",
        workload: "words-10k-fold",
        flags: 0,
        ignored: ASCII_PUNCTUATION,
        target: Some(targets::FOLD_OR_IGNORE),
    },
    Rule {
        name: "russian-fold-unicode",
        workload: "russian-5k",
        flags: flags::FOLD_UNICODE,
        ignored: "",
        target: None,
    },
    Rule {
        name: "chinese-ignore",
        workload: "chinese-5k",
        flags: 0,
        ignored: CHINESE_PUNCTUATION,
        target: None,
    },
];

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let columns = ["Rule", "Patterns", "Matches", "Plain", "With rule", "Ratio", "Target"];
    let mut table = Table::new("Match rules, MB/s", columns);
    table.note("The ignored characters are punctuation.");
    for rule in RULES.iter().filter(|rule| options.selects(rule.name)) {
        table.row(rule.measure(library, options)?);
    }
    table.finish();
    nested::run(library, options)
}

impl Rule {
    fn measure(&self, library: &Library, options: &Options) -> Result<[String; 7]> {
        let workload = options.workload(self.workload)?;
        let (patterns, text) = (workload.patterns.read()?, workload.whole_text()?);
        let plain = Automaton::build(library, &patterns, 0, "")?;
        let ruled = Automaton::build(library, &patterns, self.flags, self.ignored)?;

        let mut race = Race::new();
        race.enter("the plain search", || plain.scan(&text));
        race.enter("acmatch", || ruled.scan(&text));
        let finishes = race.run(options.runs)?;
        if !options.no_peers {
            for (finish, (flags, ignored)) in
                finishes.iter().zip([(0, ""), (self.flags, self.ignored)])
            {
                let expected = reference::search(&patterns, text.bytes(), flags, ignored)?;
                finish.verify(self.name, "the reference", expected)?;
            }
        }

        let [plain, ruled] = [0, 1].map(|job| finishes[job].megabytes_per_second(text.bytes()));
        let [ratio, target] = ratio_and_target(Some(ruled / plain), self.target);
        Ok([
            self.name.to_owned(),
            patterns.count().to_string(),
            finishes[1].output.matches.to_string(),
            figure(plain, 0),
            figure(ruled, 0),
            ratio,
            target,
        ])
    }
}
