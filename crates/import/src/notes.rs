//! What became of each part of an imported file.

/// Phrases for the user, each listed once. All that a file holds is in one of the lists.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// It means here what it meant there.
    pub carried: Vec<String>,
    /// It was faulty, and has been mended.
    pub repaired: Vec<String>,
    /// Something close stands in for it, or something had to be assumed.
    pub approximated: Vec<String>,
    /// A unit, a scale or a layer's meaning that the file leaves open. Each says how to settle it.
    pub guessed: Vec<String>,
    /// It has no bearing on how people move.
    pub ignored: Vec<String>,
    /// It would change the result, and nothing stands in for it.
    pub missing: Vec<String>,
}

impl Notes {
    pub(crate) fn carry(&mut self, what: impl Into<String>) {
        add(&mut self.carried, what.into());
    }

    pub(crate) fn repair(&mut self, what: impl Into<String>) {
        add(&mut self.repaired, what.into());
    }

    pub(crate) fn approximate(&mut self, what: impl Into<String>) {
        add(&mut self.approximated, what.into());
    }

    pub(crate) fn guess(&mut self, what: impl Into<String>) {
        add(&mut self.guessed, what.into());
    }

    pub(crate) fn ignore(&mut self, what: impl Into<String>) {
        add(&mut self.ignored, what.into());
    }

    pub(crate) fn miss(&mut self, what: impl Into<String>) {
        add(&mut self.missing, what.into());
    }

    /// Carries over `count` things, if there are any.
    pub(crate) fn carry_count(&mut self, count: usize, noun: &str) {
        if count > 0 {
            self.carry(counted(count, noun));
        }
    }
}

fn add(list: &mut Vec<String>, note: String) {
    if !list.contains(&note) {
        list.push(note);
    }
}

/// "1 exit", "2 exits".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
