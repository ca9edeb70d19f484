//! Signatures whose length varies: beside a naive matcher, and beside YARA itself.

use crate::shell::{Outcome, Shell, peak_memory};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::io::Write;
use std::process::Command;

enum Part {
    /// A value and a mask.
    Byte(u8, u8),
    Not(u8, u8),
    Gap(usize, Option<usize>),
    Either(Vec<Vec<Part>>),
}

/// Bytes share their digits, so that half a wildcard matters.
fn random_byte(rng: &mut Rng) -> u8 {
    0x11 * rng.u8(1..3) + rng.u8(..3)
}

fn random_parts(rng: &mut Rng, depth: usize, longest_gap: usize) -> Vec<Part> {
    let mut parts = vec![Part::Byte(random_byte(rng), 0xff)];
    for _ in 0..rng.usize(..4 - depth) {
        let (least, mask) = (rng.usize(..4), rng.choice([0xff, 0xf0, 0x0f]).unwrap());
        parts.push(match rng.u8(..8) {
            0 => Part::Byte(random_byte(rng) & mask, mask),
            1 => Part::Not(random_byte(rng) & mask, mask),
            2 if depth == 0 => Part::Gap(least, None),
            3 if depth == 0 => Part::Gap(least * longest_gap / 4, Some(longest_gap)),
            4 | 5 if depth < 2 => random_either(rng, depth),
            _ => Part::Gap(least, Some(least + rng.usize(1..6))),
        });
        parts.extend((0..rng.usize(1..4 - depth)).map(|_| Part::Byte(random_byte(rng), 0xff)));
    }
    if depth == 0 && rng.u8(..4) == 0 {
        let place = if rng.bool() { 0 } else { parts.len() };
        parts.insert(place, random_either(rng, depth));
    }
    parts
}

fn random_either(rng: &mut Rng, depth: usize) -> Part {
    Part::Either((0..rng.usize(2..4)).map(|_| random_parts(rng, depth + 1, 0)).collect())
}

/// `has_not` unless it is for a YARA before 4.3, which needs the other bytes listed.
fn spell(parts: &[Part], has_not: bool) -> String {
    let digits = |value: u8, mask: u8| match mask {
        0xf0 => format!("{:X}?", value >> 4),
        0x0f => format!("?{value:X}"),
        _ => format!("{value:02X}"),
    };
    let group = |all: Vec<String>| format!("( {} )", all.join(" | "));
    let spell_one = |part: &Part| match *part {
        Part::Byte(value, mask) => digits(value, mask),
        Part::Not(value, mask) if has_not => format!("~{}", digits(value, mask)),
        Part::Not(value, mask) => {
            let others = [0x11, 0x12, 0x13, 0x22, 0x23, 0x24, b'\n'].into_iter();
            group(
                others.filter(|byte| byte & mask != value).map(|byte| digits(byte, 0xff)).collect(),
            )
        }
        Part::Gap(least, most) => {
            format!("[{least}-{}]", most.map_or(String::new(), |it| it.to_string()))
        }
        Part::Either(ref all) => group(all.iter().map(|parts| spell(parts, has_not)).collect()),
    };
    parts.iter().map(spell_one).collect::<Vec<_>>().join(" ")
}

/// Every place where `parts` can end, from any of `places`.
fn ends(parts: &[Part], text: &[u8], mut places: BTreeSet<usize>) -> BTreeSet<usize> {
    for part in parts {
        let step = |is_wanted: &dyn Fn(u8) -> bool| {
            let kept =
                places.iter().filter(|&&at| text.get(at).is_some_and(|&byte| is_wanted(byte)));
            kept.map(|at| at + 1).collect()
        };
        places = match *part {
            Part::Byte(value, mask) => step(&|byte| byte & mask == value),
            Part::Not(value, mask) => step(&|byte| byte & mask != value),
            Part::Gap(least, None) => {
                places.first().into_iter().flat_map(|at| at + least..=text.len()).collect()
            }
            Part::Gap(least, Some(most)) => {
                places.iter().flat_map(|at| at + least..=text.len().min(at + most)).collect()
            }
            Part::Either(ref all) => {
                all.iter().flat_map(|parts| ends(parts, text, places.clone())).collect()
            }
        };
    }
    places
}

fn list(signatures: &[Vec<Part>], has_not: bool) -> String {
    let line =
        |(number, parts): (_, &Vec<_>)| format!("$s{number} = {{ {} }}\n", spell(parts, has_not));
    signatures.iter().enumerate().map(line).collect()
}

#[test]
fn each_start_is_listed_once_with_its_earliest_end() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(26));
    let mut total = 0;
    // The text lies over the end of a stride, or of a piece.
    for filler in [0, (16 << 10) - 200, (128 << 10) - 200, (256 << 10) - 100] {
        let signatures: Vec<_> = (0..150).map(|_| random_parts(&mut rng, 0, 40)).collect();
        let text: Vec<_> = (0..400).map(|_| random_byte(&mut rng)).collect();
        let mut expected = Vec::new();
        for (number, parts) in signatures.iter().enumerate() {
            for start in 0..text.len() {
                let end = ends(parts, &text, [start].into()).pop_first();
                expected
                    .extend(end.map(|end| (filler + end, filler + start, format!("$s{number}"))));
            }
        }
        shell.write("p", list(&signatures, true)).write("t", [vec![b'\n'; filler], text].concat());
        let mut found = Vec::new();
        for one in shell.run("scan --signatures yara --json -f p t").json() {
            let [end, start, line, column] =
                ["end", "start", "line", "column"].map(|key| one[key].as_u64().unwrap() as usize);
            assert_eq!((line, column), (filler + 1, start - filler + 1));
            found.push((end, start, one["label"].as_str().unwrap().to_owned()));
        }
        assert!(found.is_sorted_by_key(|&(end, start, _)| (end, start)));
        found.sort();
        expected.sort();
        assert_eq!(found.iter().zip(&expected).find(|(one, other)| one != other), None);
        assert_eq!(found.len(), expected.len());
        assert_eq!(
            shell.run("scan --signatures yara -c -f p t").text(),
            format!("{}\n", found.len())
        );
        total += found.len();
    }
    assert!(total > 5000, "{total}");
}

#[test]
#[ignore = "needs yara"]
fn the_starts_are_those_of_yara() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(27));
    for _ in 0..5 {
        let signatures: Vec<_> = (0..200).map(|_| random_parts(&mut rng, 0, 150)).collect();
        let text: Vec<_> = (0..20_000)
            .map(|_| if rng.u8(..3) == 0 { b'\n' } else { random_byte(&mut rng) })
            .collect();
        let rule =
            format!("rule r {{ strings: {} condition: any of them }}", list(&signatures, false));
        shell.write("p", list(&signatures, true)).write("rule", rule).write("t", &text);

        let yara = Command::new("yara")
            .args(["-w", "-s", "rule", "t"])
            .current_dir(shell.path(""))
            .output()
            .unwrap();
        assert!(yara.status.success(), "{}", String::from_utf8_lossy(&yara.stderr));
        let theirs = String::from_utf8(yara.stdout).unwrap();
        let theirs = theirs.lines().filter_map(|line| {
            let (offset, rest) = line.strip_prefix("0x")?.split_once(':')?;
            Some(format!("t:{}:{}", u64::from_str_radix(offset, 16).ok()?, rest.split(':').next()?))
        });
        let theirs: BTreeSet<_> = theirs.collect();
        let ours: BTreeSet<_> =
            shell.run("scan --signatures yara -f p t").text().lines().map(String::from).collect();
        assert_eq!(theirs.difference(&ours).next(), None);
        // YARA 4.2 misses a few, such as `13 [1-3] 23 [1-6] 11` in 13 0A 23 0A 23 11.
        for extra in ours.difference(&theirs) {
            let (start, number) = extra["t:".len()..].split_once(":$s").unwrap();
            let parts = &signatures[number.parse::<usize>().unwrap()];
            assert!(!ends(parts, &text, [start.parse().unwrap()].into()).is_empty(), "{extra}");
        }
        assert!(100 * (ours.len() - theirs.len()) < ours.len());
        assert!(ours.len() > 1000);
    }
}

#[test]
fn each_syntax_has_its_own_spellings() {
    let shell = Shell::new();
    shell.write("t", "ab.cd ab..cd AB...cd ab");
    for (kind, signature, starts) in [
        ("ndb", "s:0:*:6162{-1}6364", "0"),
        ("ndb", "s:0:*:6162{2-}6364", "0 6"),
        ("ndb", "s:0:*:6162{2-3}6364", "6"),
        ("ndb -i", "s:0:*:6162{2-3}6364", "6 13"),
        ("ndb", "s:0:*:6162[1-2]63", "0 6"),
        ("ndb", "s:0:*:6162*6364*6162", "0 6"),
        ("ndb", "s:0:1,5:6162*6364", "6"),
        ("ndb", "s:0:*:(6162|4142)2e2e", "6 13"),
        ("ndb", "s:0:*:2e!(6364|6465)", "8 15 16"),
        ("ndb", "s:0:*:6162*6364\ns:0:*:6162*6364\ns:0:EOF-2:6162", "0 6 21"),
        ("yara", "{ 61 62 [-] 41 }", "0 6"),
        ("yara", "{ ( 61 62 | 41 ) /* any */ [ 1 - 2 ] ( 2E 2E | 63 ) }", "0 6 13"),
        ("yara", "{ ~6? 62 } // none\n{ 62 ?? ~?3 }", "7"),
        ("yara --distinct", "{ 2E [0-3] 63 }", "2"),
    ] {
        let listing =
            shell.write("p", signature).run(&format!("scan --signatures {kind} -f p t")).text();
        let found: Vec<_> = listing.lines().map(|line| line.split(':').nth(1).unwrap()).collect();
        assert_eq!(found.join(" "), starts, "{signature}");
    }
    shell.write("p", "$s = { 61 62 [-] 41 }").write("u", "A ab").write("v", "A");
    assert_eq!(shell.run("scan --signatures yara -l -f p u v t v").text(), "t\n");
    assert_eq!(
        shell.run("scan --signatures yara --json -f p t").json()[0]["pattern"],
        "61 62 [-] 41"
    );
    for command in [
        "replace --mask t",
        "build -o saved",
        "scan -w t",
        "scan --longest t",
        "scan --except 00 t",
    ] {
        shell
            .run(&format!("{command} --signatures yara -f p"))
            .says(2, &["p: line 1", "varying gap"]);
    }
}

#[test]
fn long_gaps_reach_over_many_pieces() {
    let shell = Shell::new();
    shell.write("t", format!("x\nab{}cd{}ef", ".".repeat(500_000), "\n".repeat(3 << 20)));
    shell.write(
        "p",
        "a:0:*:6162{500000}6364*6566\nb:0:*:6162{-499999}6364\nc:0:*:6162{500001-}6364",
    );
    let found = shell.run("scan --signatures ndb --json -f p t").json();
    let place = ["start", "line", "column", "end"].map(|key| found[0][key].as_u64().unwrap());
    assert_eq!((found.len(), place), (1, [2, 2, 1, 500_008 + (3 << 20)]));
}

#[test]
fn a_text_of_nothing_but_beginnings_takes_little_memory_and_hides_no_signature() {
    let shell = Shell::new();
    // Trying each length of each gap in turn would never end.
    let nest = format!("$nest = {{ 61 61 {} 62 }}", "[0-200] 61 61 ".repeat(8));
    shell.write("p", format!("{nest}\n$open = {{ 61 [-] 7A }}\n$late = {{ 62 [-] 7A }}"));
    let mut child = shell.command("scan --signatures yara -f p").spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&vec![b'a'; 3 << 20]).unwrap();
    assert!(peak_memory(&child) < 40);
    child.stdin.as_mut().unwrap().write_all(b"bz").unwrap();
    let listing = Outcome::of(child).says(0, &["some starts of $open are left out"]);
    let count = |name| listing.lines().filter(|line| line.ends_with(name)).count();
    assert_eq!([count("$nest"), count("$open"), count("$late")], [1601, 250_000, 1]);
}
