//! Puts the header in the order that a reader needs. cbindgen writes it by kind and by source file.

use std::error::Error;

/// Each heading, with the names under it. A `*` stands for the rest of any name not yet placed.
/// C needs a type before its first use.
const OUTLINE: [(&str, &str); 13] = [
    (
        "The five calls",
        "acmatch_automaton acmatch_status acmatch_match
         acmatch_create acmatch_insert acmatch_build acmatch_query acmatch_free",
    ),
    (
        "Match rules: the flags of acmatch_create, and ignored characters",
        "ACMATCH_LEFTMOST_* ACMATCH_FOLD_* ACMATCH_NORMALIZE ACMATCH_IGNORE_ACCENTS ACMATCH_WHOLE_*
         ACMATCH_AT_* ACMATCH_ANY_SPACE ACMATCH_COMPACT acmatch_ignore",
    ),
    (
        "Options for one pattern",
        "ACMATCH_EXCEPTION acmatch_options acmatch_insert_with acmatch_pattern_options",
    ),
    (
        "Other searches",
        "acmatch_on_matches acmatch_scan acmatch_find acmatch_contains acmatch_query_distinct
         acmatch_scan_distinct acmatch_count_each
         acmatch_on_batch acmatch_scan_batch",
    ),
    ("Streams", "acmatch_stream*"),
    (
        "Replacing and masking",
        "acmatch_bytes acmatch_on_output acmatch_replace acmatch_mask
         acmatch_replacements* acmatch_replace_prepared",
    ),
    ("Replacing and masking a stream", "acmatch_rewriter*"),
    ("Editing a built set", "acmatch_remove acmatch_clone acmatch_merge"),
    ("Saving and loading", "acmatch_save* acmatch_load*"),
    ("Offsets in characters", "ACMATCH_UNIT_* acmatch_convert_offsets"),
    (
        "What an automaton holds",
        "acmatch_pattern* acmatch_flags acmatch_memory_usage acmatch_set_memory_limit
         acmatch_info acmatch_describe acmatch_version",
    ),
    ("The trie", "acmatch_trie acmatch_edge acmatch_trie_*"),
    ("Statuses", "acmatch_status_message ACMATCH_OK ACMATCH_STOPPED ACMATCH_ERROR_*"),
];

/// The name that a paragraph of the header declares, if it declares one.
fn declared(paragraph: &str) -> Option<String> {
    let code = Vec::from_iter(paragraph.lines().filter(|line| !line.trim().starts_with("//")));
    // It is the last of ours before any parameters.
    let code = code.join(" ").replace("(*", " ");
    let mut words = code.split('(').next()?.split(|it: char| !it.is_alphanumeric() && it != '_');
    let name = words.rfind(|word| word.to_lowercase().starts_with("acmatch_"))?;
    (name != "ACMATCH_H").then(|| name.into())
}

pub fn arrange(header: &str) -> Result<String, Box<dyn Error>> {
    let (mut declarations, mut frame) = (Vec::new(), Vec::new());
    for paragraph in header.split("\n\n") {
        match declared(paragraph) {
            Some(name) => declarations.push((name, paragraph)),
            None => frame.push(paragraph.to_owned()),
        }
    }

    let mut body = Vec::new();
    for (heading, names) in OUTLINE {
        body.push(format!("{:-<100}", format!("// --- {heading} ")));
        for wanted in names.split_whitespace() {
            let fits = |name: &str| match wanted.strip_suffix('*') {
                Some(start) => name.starts_with(start),
                None => name == wanted,
            };
            let placed = declarations.extract_if(.., |(name, _)| fits(name));
            body.extend(placed.map(|(_, paragraph)| paragraph.to_owned()));
        }
    }
    if let Some((name, _)) = declarations.first() {
        return Err(format!("give {name} a place in build/outline.rs").into());
    }
    let opening = frame.iter().position(|it| it.contains("extern \"C\" {"));
    let inside = opening.ok_or("the header has no extern \"C\"")? + 1;
    frame.splice(inside..inside, body);
    Ok(frame.join("\n\n"))
}
