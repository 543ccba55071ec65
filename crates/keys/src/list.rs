//! The syntaxes in which block lists are published, a line at a time.

use std::net::IpAddr;

use crate::yaml;

/// What a hosts file says of the machine itself, besides the names that start with `ip6-`.
const OWN_NAMES: [&str; 5] = [
    "localhost",
    "localhost.localdomain",
    "local",
    "broadcasthost",
    "0.0.0.0",
];
/// How dnsmasq's lines start. The names follow, between slashes.
const DNSMASQ: [&str; 3] = ["address=/", "server=/", "local=/"];

/// What the whole of a list has shown of its lines.
#[derive(Clone, Debug)]
pub(crate) struct List {
    /// The marks that open a remark after a key.
    pub(crate) remarks: Vec<&'static str>,
    pub(crate) all_hosts: bool,
    pub(crate) all_adblock: bool,
    pub(crate) all_ranked: bool,
    pub(crate) all_counted: bool,
    pub(crate) is_yaml: bool,
}

impl List {
    /// The keys of a line and how they were read, or `None` where the line is the key.
    pub(crate) fn keys(&self, line: &str) -> Result<Option<(Vec<String>, Reading)>, String> {
        if self.is_yaml {
            let item = yaml::item(line)?;
            let reading = item.as_ref().map_or(Reading::Frame, |_| Reading::Item);
            return Ok(Some((Vec::from_iter(item), reading)));
        }
        let bare = without_remark(line, &self.remarks);
        let names = names_after(bare, |_| true).filter(|_| self.all_hosts || is_hosts_line(bare));
        let (keys, reading) = if let Some(names) = names {
            (names.filter(|name| !is_own(name)).collect(), Reading::Hosts)
        } else if let Some(domain) = adblock_domain(bare) {
            (vec![domain], Reading::Rule)
        } else if self.all_adblock && !is_name(bare) {
            return Err(format!(
                "the rule {line:?} blocks no whole domain; take such rules out, or give --literal"
            ));
        } else if let Some(names) = resolver_names(bare) {
            (names, Reading::Rule)
        } else if let Some((_, key)) = self.all_ranked.then(|| ranked(bare)).flatten() {
            (vec![key], Reading::Ranked)
        } else if let Some(hash) = counted_hash(bare).filter(|_| self.all_counted) {
            (vec![hash], Reading::Counted)
        } else if bare.len() < line.len() {
            (vec![bare], Reading::Remarked)
        } else {
            return Ok(None);
        };
        Ok(Some((
            keys.into_iter().map(str::to_owned).collect(),
            reading,
        )))
    }
}

/// The line up to a mark that has a space on both sides.
pub(crate) fn without_remark<'a>(line: &'a str, marks: &[&str]) -> &'a str {
    let opens_remark = |place: &usize| {
        let mut after = marks
            .iter()
            .filter_map(|mark| line[place + 1..].strip_prefix(mark));
        after.any(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
    };
    let mut spaces = line.match_indices([' ', '\t']).map(|(place, _)| place);
    line[..spaces.find(opens_remark).unwrap_or(line.len())].trim_end()
}

/// Whether the line sends names to an address that leads nowhere.
pub(crate) fn is_hosts_line(line: &str) -> bool {
    let is_sink = |address: IpAddr| address.is_unspecified() || address.is_loopback();
    names_after(line, is_sink)
        .is_some_and(|mut names| names.all(|name| is_name(name) || is_own(name)))
}

fn names_after(line: &str, fits: impl Fn(IpAddr) -> bool) -> Option<impl Iterator<Item = &str>> {
    let (address, names) = line.split('#').next()?.trim_end().split_once([' ', '\t'])?;
    // An IPv6 address may name its interface.
    let address = address.split('%').next()?.parse().ok()?;
    fits(address).then(|| names.split_whitespace())
}

fn is_own(name: &str) -> bool {
    OWN_NAMES.contains(&name) || (name.starts_with("ip6-") && !name.contains('.'))
}

fn is_name(word: &str) -> bool {
    word.contains('.')
        && word
            .chars()
            .all(|letter| letter.is_alphanumeric() || "-._*".contains(letter))
}

pub(crate) fn is_adblock_rule(line: &str) -> bool {
    line.starts_with("||") && line.contains(['^', '/'])
}

fn adblock_domain(line: &str) -> Option<&str> {
    let (domain, options) = line.strip_prefix("||")?.split_once('^')?;
    (is_name(domain) && (options.is_empty() || options.starts_with('$'))).then_some(domain)
}

/// The names in a line of dnsmasq's or Unbound's settings.
fn resolver_names(line: &str) -> Option<Vec<&str>> {
    if let Some(zone) = line.strip_prefix("local-zone:") {
        return Some(vec![zone.split('"').nth(1).filter(|name| is_name(name))?]);
    }
    let rest = DNSMASQ.iter().find_map(|start| line.strip_prefix(start))?;
    let names: Vec<&str> = rest.rsplit_once('/')?.0.split('/').collect();
    names.iter().all(|name| is_name(name)).then_some(names)
}

/// The number and the key of a line such as `7 example.org`.
pub(crate) fn ranked(line: &str) -> Option<(u64, &str)> {
    let (rank, key) = line.split_once(' ')?;
    let key = Some(key.trim_start()).filter(|key| !key.contains([' ', '\t']))?;
    Some((rank.trim_end_matches('.').parse().ok()?, key))
}

/// The hash of a line such as `5BAA61E4C9B93F3F0682250B6CF8331B7EE68FD8:3861493`.
pub(crate) fn counted_hash(line: &str) -> Option<&str> {
    let (hash, count) = line.split_once(':')?;
    let is_hash = hash.len() >= 16 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_hash && count.trim_start().parse::<u64>().is_ok()).then_some(hash)
}

/// How a row was understood, which the user is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reading {
    Plain,
    Comment,
    Hosts,
    Rule,
    Ranked,
    Remarked,
    Counted,
    Item,
    /// What stands around a YAML list.
    Frame,
}
