//! Naming the columns of a file.

use hashbrown::{HashMap, HashSet};

/// Makes absent and repeated names distinct, without taking a name that the header itself uses.
pub(crate) fn complete(header: &[String]) -> Vec<String> {
    let written: HashSet<&str> = header.iter().map(String::as_str).collect();
    let mut given = HashSet::new();
    let mut last_suffixes: HashMap<String, usize> = HashMap::new();
    let mut names = Vec::with_capacity(header.len());
    for (position, own) in header.iter().enumerate() {
        let stem = if own.is_empty() { format!("column_{}", position + 1) } else { own.clone() };
        let mut name = stem.clone();
        while given.contains(&name) || (name != *own && written.contains(name.as_str())) {
            let suffix = last_suffixes.entry(stem.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        given.insert(name.clone());
        names.push(name);
    }
    names
}
