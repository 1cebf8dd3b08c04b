//! Small files that would fill the memory or the stack.

use super::*;

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn attributes_may_not_multiply_a_file() {
    let default = "x".repeat(100_000);
    let nodes = numbered(1000, |id| format!("<node id='{id}'/>"));
    let graphml = format!("<graphml><key id='a'><default>{default}</default></key><graph>{nodes}</graph></graphml>");
    assert!(refusal(graphml).message.contains("values for a file of its size"));
    let pajek = |keys| format!("*Vertices 50000\n1 a {}", numbered(keys, |key| format!("k{key} 1 ")));
    assert!(refusal(pajek(900)).message.contains("values for a file of its size"));
    assert!(refusal(pajek(1000)).message.contains("limit of 1000 attributes"));
}

#[test]
fn entities_that_a_file_defines_are_not_expanded() {
    let entities = numbered(12, |level| format!("<!ENTITY e{} '{}'>", level + 1, format!("&e{level};").repeat(10)));
    for node in ["<node id='&e12;'/>", "<node id='a'><data key='k'>&e12;</data></node>"] {
        let text = format!("<!DOCTYPE graphml [<!ENTITY e0 'x'>{entities}]><graphml><graph>{node}</graph></graphml>");
        assert!(refusal(text).message.contains("unrecognized entity `e12`"));
    }
}

#[test]
fn nesting_without_end_is_refused() {
    for (start, level) in [("<graphml>", "<graph>"), ("<graphml>", "<a>"), ("<gexf>", "<a>"), ("graph [", "a [")] {
        assert!(refusal(start.to_owned() + &level.repeat(200_000)).message.contains("never closed"));
    }
}
