//! Puts a generated case on a machine with other rules.

use arbitrary::{Result, Unstructured};
use brainprism::abi::Shape;
use brainprism::{Edge, Io, Overflow};

use super::case::Case;

pub fn vary(mut case: Case, bytes: &[u8]) -> Result<Case> {
    let (mut data, rules) = (Unstructured::new(bytes), &mut case.rules);
    if case.program.machine().shape != Shape::GRID && data.ratio(3, 4)? {
        let edge = *data.choose(&[Edge::Stay, Edge::Wrap, Edge::Wrap, Edge::Error])?;
        let most = *data.choose(&[3, 20, 80, 80, 300, 70_000])?;
        rules.edge = Some(edge);
        rules.tape =
            (edge == Edge::Wrap || data.ratio(4, 5)?).then_some(data.int_in_range(1..=most)?);
    }
    rules.overflow = (rules.edge.is_none() || data.ratio(1, 6)?).then_some(Overflow::Error);
    rules.io = *data.choose(&[None, None, None, None, Some(Io::Decimal), Some(Io::Utf8)])?;
    if rules.io == Some(Io::Decimal) {
        case.input = case.input.iter().flat_map(|it| format!("{it} ").into_bytes()).collect();
    }
    Ok(case)
}
