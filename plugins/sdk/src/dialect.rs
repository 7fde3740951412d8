//! The trait that a dialect implements, and the macros that make a plugin of it.

use crate::{
    Builder, Confidence, Declaration, Encoding, Host, Medium, Output, Picture, Presenter, Result,
};

/// Writes a program in a dialect. This is what `convert` and `--simplify` call.
pub type Encoder = fn(&Encoding) -> Result<Output>;

/// A file to be read. Whichever of `text` and `picture` is not the dialect's medium is empty.
pub struct Source<'a> {
    /// The text, with no byte-order mark and no `#!` line.
    pub text: &'a str,
    /// The picture.
    pub picture: Picture<'a>,
    /// Gives the options, and takes notes and warnings.
    pub host: Host<'a>,
}

/// A language that brainprism can run.
///
/// A panic in any of these functions is caught, and reported as a fault of the plugin.
pub trait Dialect {
    /// Lower-case letters, digits, `-`, `_` and `+`.
    const NAME: &'static str;
    /// One line about it.
    const SUMMARY: &'static str;
    /// Its own version, in any form, which `brainprism dialects` shows.
    const VERSION: &'static str = "";
    /// The file extensions that select it, without dots and with spaces between.
    const EXTENSIONS: &'static str = "";
    /// What its sources are made of.
    const MEDIUM: Medium = Medium::TEXT;
    /// A sum of the constants on [`abi::Dialect`](crate::abi::Dialect).
    const FLAGS: u32 = 0;
    /// Its own options, which the host turns into flags and help.
    const OPTIONS: &'static [Declaration] = &[];
    /// How to write a program in it, if it can be the target of `convert`.
    const ENCODER: Option<Encoder> = None;
    /// How it looks in the studio: its palette, and the colours or the path of a source.
    const PRESENTER: Option<Presenter> = None;

    /// How sure it is that a source is its own. The surest dialect gets a source that nothing names.
    ///
    /// A note sent from here gives the place of the evidence, as [`Source::claim`] does, or a hint for
    /// when no dialect takes the source. A warning says that the source may be this dialect's: if no
    /// other is surer than the [fallback](Confidence::FALLBACK), it is refused with that message.
    fn recognise(_source: &Source) -> Confidence {
        Confidence::NO
    }

    /// Pushes the source's commands into `program`.
    fn decode(source: &Source, program: &mut Builder) -> Result<()>;
}

/// Defines `pub fn plugin()`, which gives the descriptor of a plugin with these dialects.
#[macro_export]
macro_rules! plugin {
    ($($dialect:ty),+ $(,)?) => {
        /// The descriptor of this crate's dialects.
        pub fn plugin() -> &'static $crate::abi::Plugin {
            const DIALECTS: &[&$crate::Descriptor] = &[$(&$crate::Descriptor::of::<$dialect>()),+];
            const PLUGIN: &$crate::abi::Plugin = &$crate::Descriptor::plugin(DIALECTS);
            PLUGIN
        }
    };
}

/// Exports the function that [`plugin!`] defined as the entry symbol of a `cdylib`.
#[macro_export]
macro_rules! export {
    ($plugin:path) => {
        /// The symbol that the host looks for.
        #[unsafe(no_mangle)]
        pub extern "C" fn brainprism_plugin() -> *const $crate::abi::Plugin {
            $plugin()
        }
    };
}
