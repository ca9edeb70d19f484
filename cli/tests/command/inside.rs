//! `tables`, `graph` and `trace`.

use crate::shell::{Shell, naive_matches, random_text, utf_16};
use std::collections::HashMap;

const SET: &str = "-e abc -e abcde -e abcd -e bc -e cd";

/// The cells of a printed table, by the first cell of their row and the head of their column.
struct Table(HashMap<(String, String), String>);

impl Table {
    /// Reads the paragraph of `output` that has this number.
    fn parse(output: &str, paragraph: usize) -> Self {
        let mut lines = output.split("\n\n").nth(paragraph).unwrap().lines();
        let head: Vec<_> = lines.next().unwrap().split_whitespace().collect();
        let mut cells = HashMap::new();
        for line in lines {
            let mut row: Vec<_> = line.split_whitespace().map(String::from).collect();
            let last = row.split_off(head.len() - 1).join(" ");
            row.push(last);
            for (cell, &column) in row.iter().zip(&head) {
                cells.insert((row[0].clone(), column.to_string()), cell.clone());
            }
        }
        Self(cells)
    }

    fn cell(&self, row: impl ToString, column: impl ToString) -> Option<&str> {
        self.0
            .get(&(row.to_string(), column.to_string()))
            .map(|cell| &**cell)
            .filter(|&cell| cell != ".")
    }

    fn number(&self, row: impl ToString, column: impl ToString) -> Option<usize> {
        self.cell(row, column).map(|cell| cell.parse().unwrap())
    }

    /// How many rows have something in `column`, and how many there are.
    fn usage(&self, column: &str) -> (usize, usize) {
        let cells = || self.0.iter().filter(|((_, head), _)| head == column);
        (cells().filter(|(_, cell)| *cell != ".").count(), cells().count())
    }
}

/// The end and the pattern of each match, from nothing but printed tables.
fn walk(
    text: &str,
    states: &Table,
    outputs: &str,
    child: impl Fn(usize, &str) -> Option<usize>,
) -> Vec<(usize, String)> {
    let (mut state, mut found) = (1, Vec::new());
    for (byte, end) in text.bytes().zip(1..) {
        let label = [byte].escape_ascii().to_string();
        while state != 1 && child(state, &label).is_none() {
            state = states.number(state, "fail").unwrap();
        }
        state = child(state, &label).unwrap_or(1);
        let reported = states.cell(state, outputs).unwrap_or_default().split_whitespace();
        found.extend(reported.map(|pattern| (end, pattern.trim_matches('"').to_string())));
    }
    found
}

fn assert_usage(output: &str, (used, len): (usize, usize)) {
    let percent = 100.0 * used as f64 / len as f64;
    assert!(output.ends_with(&format!("\n{used} of {len} slots in use ({percent:.1}%)\n")));
}

#[test]
fn nodes_are_numbered_as_inserting_creates_them() {
    let expected = r#"
node  a  b  c   d  e  fail  val
   1  2  7  9   .  .     1  .
   2  .  3  .   .  .     1  .
   3  .  .  4   .  .     7  .
   4  .  .  .   5  .     8  "abc" "bc"
   5  .  .  .   .  6    10  "abcd" "cd"
   6  .  .  .   .  .     1  "abcde"
   7  .  .  8   .  .     1  .
   8  .  .  .   .  .     9  "bc"
   9  .  .  .  10  .     1  .
  10  .  .  .   .  .     1  "cd"
"#;
    assert!(Shell::new().run(&format!("tables {SET}")).text().ends_with(expected));
}

#[test]
fn walking_the_printed_tables_finds_the_matches() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(4));
    for count in [1, 2, 3, 5, 8, 20, 50, 400] {
        let patterns: Vec<_> =
            (0..count).map(|index| random_text(&mut rng, "abcé中", 1 + (index + 1) % 6)).collect();
        let text = random_text(&mut rng, "abcé中x", 500) + &patterns.concat();
        let patterns: Vec<_> = patterns.iter().map(String::as_str).collect();
        let expected: Vec<_> = naive_matches(&patterns, &text)
            .iter()
            .map(|&(_, end, pattern)| (end, pattern.into()))
            .collect();
        shell.write("p", patterns.join("\n"));

        let chd = Table::parse(&shell.run("tables -f p").text(), 1);
        assert_eq!(walk(&text, &chd, "val", |node, byte| chd.number(node, byte)), expected);

        let output = shell.run("tables -f p --double-array").text();
        let [codes, states] = [1, 2].map(|paragraph| Table::parse(&output, paragraph));
        let child = |s, byte: &str| {
            let t = states.number(s, "base")? + codes.number(byte, "c")?;
            (states.number(t, "check")? == s).then_some(t)
        };
        assert_eq!(walk(&text, &states, "output", child), expected);
        assert_usage(&output, states.usage("node"));

        let output = shell.run("tables -f p --triple-array").text();
        let [codes, states, slots] = [1, 2, 3].map(|paragraph| Table::parse(&output, paragraph));
        let child = |s, byte: &str| {
            let t = states.number(s, "base")? + codes.number(byte, "c")?;
            slots.number(t, "next").filter(|_| slots.number(t, "check") == Some(s))
        };
        assert_eq!(walk(&text, &states, "output", child), expected);
        assert_usage(&output, slots.usage("next"));
    }
}

#[test]
fn for_one_pattern_fail_is_the_prefix_function() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(5));
    for len in 1..25 {
        let pattern = random_text(&mut rng, "aab", len);
        let table = Table::parse(&shell.run(&format!("tables -e {pattern}")).text(), 1);
        for end in 1..=len {
            let border = (0..end).rfind(|&border| pattern[..end].ends_with(&pattern[..border]));
            // The node of a prefix is one more than its length.
            assert_eq!(table.number(end + 1, "fail"), border.map(|border| border + 1));
        }
    }
}

#[test]
fn trace_shows_each_step() {
    let expected = r#"offset  byte  fail      node  reports
     0  a     .            2  .
     1  b     .            3  .
     2  c     .            4  "abc" "bc"
     3  d     .            5  "abcd" "cd"
     4  e     .            6  "abcde"
     5  b     1            7  .
     6  c     .            8  "bc"
     7  \x0a  9,1          1  .
"#;
    let shell = Shell::new();
    assert_eq!(shell.run(&format!("trace {SET} --text abcdebc\n")).text(), expected);
    assert_eq!(shell.pipe(&format!("trace {SET}"), "abcdebc\n").text(), expected);
    shell.run(&format!("trace {SET} abcde")).says(2, &["abcde", "--text"]);
}

#[test]
fn trace_reads_a_text_as_scan_does() {
    let shell = Shell::new();
    let text = utf_16("\u{feff}A.B", u16::to_le_bytes);
    let steps = Table::parse(&shell.pipe("trace -i --ignore . -e ab", text).text(), 0);
    assert_eq!([2, 4, 6].map(|offset| steps.cell(offset, "byte")), [Some("a"), None, Some("b")]);
    assert_eq!(steps.cell(6, "reports"), Some("\"ab\""));
    let steps = Table::parse(&shell.run("trace --hex -e 00ff --text 00ff").text(), 0);
    assert_eq!(steps.cell(1, "reports"), Some("\"00ff\""));
}

#[test]
fn graph_has_solid_edges_dashed_links_and_filled_ends() {
    let graph = Shell::new().run("graph -e abc -e b").text();
    let starts = |marker: &str| -> Vec<_> {
        let lines = graph.lines().filter(|line| line.contains(marker));
        lines.map(|line| line.split('[').next().unwrap().trim()).collect()
    };
    assert_eq!(starts("[label="), ["1 -> 2", "1 -> 5", "2 -> 3", "3 -> 4"]);
    assert_eq!(starts("style=dashed"), ["2 -> 1", "3 -> 5", "4 -> 1", "5 -> 1"]);
    assert_eq!(starts("style=filled"), ["4", "5"]);
}

#[test]
fn pattern_text_is_escaped() {
    let shell = Shell::new();
    shell.write("p", "\"]\\N&lt;\x1b");
    assert!(shell.run("graph -f p").text().contains(r#"label="10\n\"]\\N&amp;lt;\\x1b"]"#));
    assert!(shell.run("tables -f p").text().contains(r#""\"]\\N&lt;\x1b""#));
}

#[test]
fn the_picture_in_the_docs_shows_the_graph_of_today() {
    let picture = include_str!("../../../docs/automaton.svg");
    let graph = Shell::new().run("graph -e he -e she -e his -e hers").text();
    let edges: Vec<_> = graph.lines().filter(|line| line.contains("->")).collect();
    assert_eq!(picture.matches("class=\"edge\"").count(), edges.len());
    for edge in edges {
        let words: Vec<_> = edge.split_whitespace().collect();
        assert!(picture.contains(&format!("<title>{}&#45;&gt;{}</title>", words[0], words[2])));
    }
}
