//! Lists of hosts, in the forms that blockers publish. Each of these lines names `bad.org`:
//!
//! ```text
//! bad.org.   *.bad.org   0.0.0.0 bad.org worse.org   ||bad.org^   address=/bad.org/
//! ```
//!
//! A line tells its own form, so lists of several forms may be joined.

use super::{feed, trim};
use crate::unsupported::unsupported;
use anyhow::Result;
use std::net::IpAddr;

/// What a hosts file calls the machine itself, and so does not block.
const OWN_NAMES: [&str; 15] = [
    "localhost",
    "localhost.localdomain",
    "localhost4",
    "localhost4.localdomain4",
    "localhost6",
    "localhost6.localdomain6",
    "local",
    "broadcasthost",
    "ip6-localhost",
    "ip6-loopback",
    "ip6-localnet",
    "ip6-mcastprefix",
    "ip6-allnodes",
    "ip6-allrouters",
    "ip6-allhosts",
];

/// The options with which an Adblock rule still speaks of all of its host.
const WHOLE_HOST_OPTIONS: [&str; 6] = ["all", "important", "document", "doc", "third-party", "3p"];

const COMMENT_MARKS: [&str; 4] = ["#", "!", ";", "//"];

/// What one line asks for.
pub struct Rule {
    /// Each host in each of its spellings, to be matched as whole hosts.
    pub patterns: Vec<String>,
    pub is_exception: bool,
}

pub fn is_comment(line: &str) -> bool {
    let line = trim(line);
    let is_title = line.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("[ad"));
    is_title || COMMENT_MARKS.iter().any(|mark| line.starts_with(mark))
}

pub fn parse(line: &str) -> Result<Rule> {
    // No host has brackets, so refanging can do no harm.
    let plain = feed::refang(feed::without_comment(trim(line), &COMMENT_MARKS));
    let is_exception = plain.starts_with("@@");
    let text = plain.trim_start_matches("@@");
    let patterns = match adblock(text).or_else(|| dnsmasq(text)) {
        Some(domains) => spell_all(domains, true),
        None if is_fragment(text) => None,
        None => spell_all(hosts_file(text).unwrap_or(vec![text]), false),
    };
    let Some(patterns) = patterns else {
        let is_range = text.split_once(['/', '-']).is_some_and(|(first, _)| is_address(first));
        let kind = if is_range { "an address range, " } else { "" };
        return unsupported(format!("{plain:?} ({kind}not a host)"));
    };
    Ok(Rule { patterns, is_exception })
}

/// Whether a line that is read as one pattern has one of the forms that only a host list has.
pub fn is_likely(line: &str) -> bool {
    let first_word = line.split_once([' ', '\t']).map_or("", |(first, _)| first);
    let blocks = |address: IpAddr| address.is_unspecified() || address.is_loopback();
    // `*.txt` is more likely a glob.
    let has_form = line.strip_prefix("*.").is_some_and(|name| name.contains('.'))
        || ["||", "@@||", "address=/", "local=/", "server=/"].iter().any(|it| line.starts_with(it))
        || first_word.parse().is_ok_and(blocks);
    has_form && parse(line).is_ok()
}

/// Adblock's rules for a part of a URL, such as `-728x90.` and `.tracker.`, have a host's characters.
fn is_fragment(line: &str) -> bool {
    let is_one_word = !line.contains(char::is_whitespace);
    let is_between_dots = line.starts_with('.') && line.ends_with('.');
    is_one_word && (line.trim_matches(['-', '_']) != line || is_between_dots)
}

/// `||bad.org^` or `||bad.org^$important`.
fn adblock(line: &str) -> Option<Vec<&str>> {
    let (domain, rest) = line.strip_prefix("||")?.split_once('^')?;
    let is_whole = match rest.trim_start_matches('|') {
        "" => true,
        rest => rest.strip_prefix('$')?.split(',').all(|it| WHOLE_HOST_OPTIONS.contains(&it)),
    };
    is_whole.then(|| vec![domain])
}

/// `address=/bad.org/worse.org/0.0.0.0`. A `server` blocks only if none is named.
fn dnsmasq(line: &str) -> Option<Vec<&str>> {
    let (option, rest) = line.split_once("=/")?;
    let (domains, target) = rest.rsplit_once('/')?;
    let blocks = option == "address" || ["local", "server"].contains(&option) && target.is_empty();
    blocks.then(|| domains.split('/').collect())
}

/// An address and its names. Some lists shorten `0.0.0.0` to `0`, or give it as a name.
fn hosts_file(line: &str) -> Option<Vec<&str>> {
    let (address, names) = line.split('#').next()?.split_once(char::is_whitespace)?;
    let is_own = |name: &str| {
        name == "0.0.0.0" || OWN_NAMES.iter().any(|own| own.eq_ignore_ascii_case(name))
    };
    let names = names.split_whitespace().filter(|name| !is_own(name));
    (address == "0" || is_address(address)).then(|| names.collect())
}

/// It may name an interface, as `fe80::1%lo0` does.
fn is_address(text: &str) -> bool {
    text.split('%').next().is_some_and(|address| address.parse::<IpAddr>().is_ok())
}

/// None if any is no host. `are_domains` if their form says that they stand for all hosts in them.
fn spell_all(hosts: Vec<&str>, are_domains: bool) -> Option<Vec<String>> {
    let mut patterns = Vec::new();
    for host in hosts {
        let within = host.strip_prefix("*.").or(host.strip_prefix('.'));
        for mut spelling in spellings(within.unwrap_or(host))? {
            // `*.zip` is not about the word zip.
            if (are_domains || within.is_some()) && !spelling.contains(['.', ':']) {
                spelling.insert(0, '.');
            }
            patterns.push(spelling);
        }
    }
    Some(patterns)
}

/// `bücher.example` is also `xn--bcher-kva.example`, and `2001:db8:0::1` is also `2001:db8::1`.
fn spellings(host: &str) -> Option<Vec<String>> {
    let host = host.strip_suffix('.').unwrap_or(host);
    if let Ok(address) = host.parse::<IpAddr>() {
        return Some(vec![host.to_ascii_lowercase(), address.to_string()]);
    }
    let ascii = if host.is_ascii() {
        host.to_ascii_lowercase()
    } else {
        idna::domain_to_ascii(host).ok()?
    };
    let is_name_byte = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    let is_label = |label: &str| !label.is_empty() && label.bytes().all(is_name_byte);
    // Such as a part of an address, or a range of them.
    let ends_with_number = !ascii.rsplit('.').next()?.contains(char::is_alphabetic);
    if ends_with_number || !ascii.split('.').all(is_label) {
        return None;
    }
    Some(match ascii.contains("xn--").then(|| idna::domain_to_unicode(&ascii)) {
        Some((unicode, Ok(()))) => vec![ascii, unicode],
        _ => vec![ascii],
    })
}
