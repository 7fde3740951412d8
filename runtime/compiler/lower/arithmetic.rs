//! Arithmetic and logic ops as values.

use crate::abi::Code;
use crate::compiler::ir::{Graph, Operator, Value};

/// The values for an op's `target` and `extra`.
pub(super) fn compute(
    code: Code,
    [left, right, extra]: [Value; 3],
    graph: &mut Graph,
) -> [Value; 2] {
    let alone = |value| [value, Value::ZERO];
    match code {
        Code::COPY => alone(left),
        Code::ADD => alone(graph.add(left, right)),
        Code::SUBTRACT => alone(graph.subtract(left, right)),
        Code::MULTIPLY => {
            [graph.multiply(left, right), graph.binary(Operator::MultiplyHigh, left, right)]
        }
        Code::DIVIDE | Code::REMAINDER => {
            let quotient = graph.binary(Operator::Divide, left, right);
            let whole = graph.multiply(quotient, right);
            let remainder = graph.subtract(left, whole);
            if code == Code::DIVIDE { [quotient, remainder] } else { [remainder, quotient] }
        }
        Code::EQUAL => {
            let difference = graph.subtract(left, right);
            alone(graph.not(difference))
        }
        Code::LESS => alone(graph.binary(Operator::Below, left, right)),
        Code::AND => alone(graph.binary(Operator::And, left, right)),
        Code::OR => alone(graph.binary(Operator::Or, left, right)),
        Code::XOR => alone(graph.binary(Operator::Xor, left, right)),
        Code::SHIFT_LEFT | Code::SHIFT_RIGHT => {
            let power = power_of_two(right, graph);
            let operator =
                if code == Code::SHIFT_LEFT { Operator::Multiply } else { Operator::Divide };
            alone(graph.binary(operator, left, power))
        }
        _ => {
            let carry = graph.binary(Operator::And, extra, Value::ONE);
            with_carry(code, left, right, carry, graph)
        }
    }
}

/// Two to a power, wrapped to a cell. From the width on that is zero, by which both a product and
/// a quotient are zero, as a shift is.
fn power_of_two(exponent: Value, graph: &mut Graph) -> Value {
    let bits = u64::from(graph.width.bits());
    let mut power = graph.binary(Operator::Below, exponent, graph.constant(bits));
    for bit in (0..bits.ilog2()).map(|place| 1 << place) {
        let is_set = graph.binary(Operator::And, exponent, graph.constant(bit));
        // `^ 1` where `+ 1` would do, since a product of sums is multiplied out and grows fast.
        let flipped = graph.select(is_set, graph.constant(1 << bit ^ 1), Value::ZERO);
        let factor = graph.binary(Operator::Xor, flipped, Value::ONE);
        power = graph.multiply(power, factor);
    }
    power
}

fn with_carry(
    code: Code,
    left: Value,
    right: Value,
    carry: Value,
    graph: &mut Graph,
) -> [Value; 2] {
    let top_bit = u64::from(graph.width.bits()) - 1;
    let either = |graph: &mut Graph, comparisons: [(Value, Value); 2]| {
        let [first, second] = comparisons.map(|(a, b)| graph.binary(Operator::Below, a, b));
        graph.binary(Operator::Or, first, second)
    };
    match code {
        Code::ADD_CARRY => {
            let sum = graph.add(left, right);
            let total = graph.add(sum, carry);
            [total, either(graph, [(sum, left), (total, carry)])]
        }
        Code::SUBTRACT_CARRY => {
            let difference = graph.subtract(left, right);
            let total = graph.subtract(difference, carry);
            [total, either(graph, [(left, right), (difference, carry)])]
        }
        Code::SHIFT_LEFT_CARRY => {
            let out = graph.binary(Operator::ShiftRight, left, graph.constant(top_bit));
            [graph.sum(&[(left, 2), (carry, 1)]), out]
        }
        Code::SHIFT_RIGHT_CARRY => {
            let half = graph.binary(Operator::ShiftRight, left, Value::ONE);
            let out = graph.binary(Operator::And, left, Value::ONE);
            [graph.sum(&[(half, 1), (carry, 1 << top_bit)]), out]
        }
        _ => unreachable!("the verifier admits no other code"),
    }
}
