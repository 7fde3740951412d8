//! The first release's tables, filled in by hand as a Rust plugin or host without the SDK would.

use brainprism::abi;

#[allow(dead_code, reason = "this need only compile")]
fn each_field_is_named(dialect: abi::Dialect, host: abi::Host) -> (abi::Dialect, abi::Host) {
    macro_rules! remade {
        ($table:ident: $type:ident { $($field:ident)+ }) => {
            abi::$type { $($field: $table.$field),+ }
        };
    }
    (
        remade!(dialect: Dialect {
            size medium flags name summary extensions options option_count recognise decode encode
            present
        }),
        remade!(host: Host {
            size context settings setting_count message machine name cells command ops write setting
        }),
    )
}
