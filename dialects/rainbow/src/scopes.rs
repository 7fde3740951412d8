//! Which function a letter names. The program is a scope, and so is each function's body.

use std::collections::HashMap;

/// Functions are numbered from 1 in the order of their definitions, and so are their scopes.
pub type Function = usize;

/// The scope outside every definition.
pub const TOP: Function = 0;

/// For each letter, a function or [`TOP`] for none.
type Visible = [u32; 26];

/// Every definition in a program.
pub struct Scopes {
    /// For each scope, the one that it is defined in.
    parents: Vec<Function>,
    defined: HashMap<(Function, u8), Function>,
}

impl Default for Scopes {
    fn default() -> Self {
        Self { parents: vec![TOP], defined: HashMap::new() }
    }
}

impl Scopes {
    /// Defines the lower-case `letter` in `scope`.
    pub fn define(&mut self, scope: Function, letter: u8) -> Function {
        let function = self.parents.len();
        self.parents.push(scope);
        self.defined.insert((scope, letter), function);
        function
    }

    pub fn parent(&self, scope: Function) -> Function {
        self.parents[scope]
    }

    /// The function that `scope` itself defines as the lower-case `letter`.
    pub fn local(&self, scope: Function, letter: u8) -> Option<Function> {
        self.defined.get(&(scope, letter)).copied()
    }

    /// Resolves capitals, once every definition is known.
    pub fn capitals(&self) -> Capitals<'_> {
        let mut visible = vec![Visible::default(); self.parents.len()];
        for (&(scope, letter), &function) in &self.defined {
            visible[scope][usize::from(letter - b'a')] = function as u32;
        }
        // A scope comes after its parent, so one pass hands every name down, however deep.
        for scope in 1..visible.len() {
            let inherited = visible[self.parents[scope]];
            for (own, inherited) in visible[scope].iter_mut().zip(inherited) {
                if *own as Function == TOP {
                    *own = inherited;
                }
            }
        }
        Capitals { scopes: self, visible }
    }
}

/// What capital letters name.
pub struct Capitals<'a> {
    scopes: &'a Scopes,
    visible: Vec<Visible>,
}

impl Capitals<'_> {
    /// The function of the nearest scope around `scope` that defines `letter`; failing that, of
    /// `scope` itself.
    pub fn resolve(&self, scope: Function, letter: u8) -> Option<Function> {
        let letter = letter.to_ascii_lowercase();
        match self.visible[self.scopes.parent(scope)][usize::from(letter - b'a')] as Function {
            TOP => self.scopes.local(scope, letter),
            function => Some(function),
        }
    }
}
