//! Identifiers, interned for the life of the process.
//!
//! The crate `ustr` does the same, but spreads them over a table of 8 MB from the start, which is a
//! sixth of what the server needs for a large file. These tables grow with what they hold.

use std::{
    cell::Cell,
    cmp::Ordering,
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    ops::Deref,
    ptr,
    sync::{Mutex, PoisonError},
};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// Threads that intern at once rarely want the same one.
const TABLES: usize = 32;

static NAMES: [Mutex<FxHashMap<&'static str, Name>>; TABLES] =
    [const { Mutex::new(FxHashMap::with_hasher(FxBuildHasher)) }; TABLES];

thread_local! {
    /// Spares a thread the lock for the names that it meets again and again.
    static RECENT: [Cell<Option<Name>>; 2048] = const { [const { Cell::new(None) }; 2048] };
}

/// It is compared by address, but hashed and ordered by its text, so that no output depends on the
/// order in which names were met.
#[derive(Clone, Copy)]
pub struct Name(&'static Entry);

struct Entry {
    hash: u64,
    text: &'static str,
}

impl Name {
    pub fn from(text: &str) -> Name {
        let hash = FxBuildHasher.hash_one(text);
        RECENT.with(|recent| {
            let slot = &recent[hash as usize % recent.len()];
            let known = slot.get().filter(|it| it.0.hash == hash && it.as_str() == text);
            let name = known.unwrap_or_else(|| Name::intern(text, hash));
            slot.set(Some(name));
            name
        })
    }

    fn intern(text: &str, hash: u64) -> Name {
        // A table itself goes by the lowest bits and the highest.
        let table = &NAMES[(hash >> 32) as usize % TABLES];
        let mut names = table.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(name) = names.get(text) {
            return *name;
        }
        let text = String::from(text).leak();
        let name = Name(Box::leak(Box::new(Entry { hash, text })));
        names.insert(name.as_str(), name);
        name
    }

    #[inline]
    pub fn as_str(&self) -> &'static str {
        self.0.text
    }

    /// The same in every run.
    pub fn precomputed_hash(&self) -> u64 {
        self.0.hash
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        Name::from(text)
    }
}

impl From<String> for Name {
    fn from(text: String) -> Name {
        Name::from(&text)
    }
}

impl From<&String> for Name {
    fn from(text: &String) -> Name {
        Name::from(text)
    }
}

impl Default for Name {
    fn default() -> Name {
        Name::from("")
    }
}

impl Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl<T: ?Sized> AsRef<T> for Name
where
    str: AsRef<T>,
{
    fn as_ref(&self) -> &T {
        self.as_str().as_ref()
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

macro_rules! comparable_with {
    ($($text:ty),*) => {$(
        impl PartialEq<$text> for Name {
            #[inline]
            fn eq(&self, other: &$text) -> bool {
                self[..] == other[..]
            }
        }

        impl PartialEq<Name> for $text {
            #[inline]
            fn eq(&self, other: &Name) -> bool {
                self[..] == other[..]
            }
        }
    )*};
}

comparable_with!(str, &str, String);

impl Hash for Name {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Name {
    #[inline]
    fn cmp(&self, other: &Name) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Name {
    #[inline]
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn equal_texts_are_one_name_on_any_thread() {
        let intern = || (0..500).map(|it| Name::from(&format!("x{it}"))).collect::<Vec<_>>();
        let other = thread::spawn(intern);
        let (ours, theirs) = (intern(), other.join().unwrap());
        assert_eq!(ours, theirs);
        assert!(ours[2] != ours[10] && ours[2] > ours[10] && ours[2] == "x2");
    }
}
