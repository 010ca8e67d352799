//! The choice of an instruction set.

use numeric_runtime::lanes::InstructionSet;

#[test]
fn a_threads_own_instruction_set_is_no_other_threads() {
    let usual = InstructionSet::current();
    InstructionSet::with_each(|set| {
        assert_eq!(InstructionSet::current(), set);
        assert_eq!(std::thread::spawn(InstructionSet::current).join().unwrap(), usual);
    });
    assert_eq!(InstructionSet::current(), usual);
}
