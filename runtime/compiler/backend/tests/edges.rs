//! Offsets and constants on both sides of each limit that an encoding has.

use super::*;

const ONE: Register = Register(3);
const OTHER: Register = Register(4);

/// Each limit with its neighbours, and their negatives.
fn around(limits: impl IntoIterator<Item = i64>, step: i64) -> impl Iterator<Item = i64> {
    let near = move |limit: i64| [-step, -1, 0, 1, step].map(|by| limit.wrapping_add(by));
    limits.into_iter().flat_map(near).flat_map(|value| [value, value.wrapping_neg()])
}

fn constants() -> impl Iterator<Item = i64> {
    let powers = [0, 2, 3, 7, 8, 12, 15, 16, 24, 31, 32, 48, 63].map(|power| 1 << power);
    let patterns = [0xFF_F000, 0x5555_5555, 0x00FF_00FF_00FF_00FF, 0x1234_FFFF_0000_5678];
    around(powers.into_iter().chain(patterns), 4096)
}

#[test]
fn any_offset_is_reached() {
    check(|script| {
        for size in SIZES {
            let limits = [0, 128, 256, 4096, 4096 * size as i64, 0xFF_F000, 1 << 24, 1 << 31];
            for offset in around(limits, size as i64).filter_map(|it| it.try_into().ok()) {
                script.case(|script| {
                    let to = script.aim(Register::POINTER, offset, 64);
                    let wide = Operand::Constant(0x1234_5678_9ABC_DEF1);
                    script.emit(Instruction::Update { size, subtract: false, to, by: wide });
                    script.emit(Instruction::Move { size, to: ONE, from: to.into() });
                    script.emit(Instruction::Store { size, to, from: wide });
                    let relation = Relation::Equal;
                    script.exit_if(Test { size, left: to.into(), relation, right: wide });
                });
            }
        }
    });
}

#[test]
fn any_constant_is_computed_with() {
    check(|script| {
        for value in constants() {
            let (right, factor) = (Operand::Constant(value), value as i32);
            for size in [Size::Word, Size::Long] {
                for (operator, to) in
                    random::OPERATORS.into_iter().flat_map(|it| [(it, ONE), (it, OTHER)])
                {
                    script.case(|script| {
                        script.set(ONE, 0x0123_4567_89AB_CDEF);
                        script.emit(Instruction::Compute { size, operator, to, left: ONE, right });
                    });
                }
            }
            script.case(|script| {
                script.emit(Instruction::MultiplyAdd { to: ONE, base: ONE, value: OTHER, factor });
            });
        }
    });
}

#[test]
fn any_constant_is_compared_with_its_neighbours() {
    check(|script| {
        for (value, size) in constants().flat_map(|value| SIZES.map(|size| (value, size))) {
            for difference in -1..=1 {
                script.case(|script| {
                    script.set(ONE, value.wrapping_add(difference));
                    for (number, relation) in (4..).zip(RELATIONS) {
                        let right = Operand::Constant(value);
                        let test = Test { size, left: ONE.into(), relation, right };
                        script.emit(Instruction::Flag { to: Register(number), test });
                    }
                });
            }
        }
    });
}

#[test]
fn a_jump_through_any_register_lands() {
    check(|script| {
        script.case(|_| {});
        for to in (1..script.assembler.registers()).map(Register) {
            script.case(|script| {
                let from = Field::Links.address().into();
                script.emit(Instruction::Move { size: Size::Long, to, from });
                script.emit(Instruction::JumpTo(to));
            });
        }
    });
}

#[test]
fn a_loop_ends_when_another_thread_lowers_its_bound() {
    for native in [Target::HOST.map(|host| (host, Extensions::Detected)), None] {
        let (code, ()) = build(native, |assembler| {
            let (left, right) = (Register::POINTER.into(), Field::High.address().into());
            let test = Test { size: Size::Long, left, relation: Relation::Below, right };
            assembler.emit(Instruction::Bind(Label(0)));
            assembler.emit(Instruction::Branch { test, to: Label(0) });
            assembler.emit(Instruction::Exit(7));
        });
        let context = Context::new();
        context.set(Field::High, 1);
        std::thread::scope(|scope| {
            // SAFETY: the code reads only the context.
            let run = scope.spawn(|| unsafe { code.enter(&context, code.address(Label(0))) }.exit);
            std::thread::sleep(std::time::Duration::from_millis(20));
            context.set(Field::High, 0);
            assert_eq!(run.join().unwrap(), 7);
        });
    }
}
