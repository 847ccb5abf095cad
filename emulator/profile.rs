//! An exact profiler: it counts every instruction against its address and its chain of calls.
//!
//! Chains are the nodes of a tree. A recursive call goes back to the node that it repeats, which
//! keeps the tree small.

use super::calls::Calls;
use super::{Machine, Observer};
use crate::isa::debug_info::{DebugInfo, Missing};
use crate::isa::r16::memory_map::CODE;
use crate::isa::{ADDRESSES, Architecture, Image};
use crate::printable;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const HOTTEST_LINES: usize = 10;
const MOST_CALLERS: usize = 3;

#[derive(Clone, Copy, Default)]
struct Cost {
    instructions: u64,
    cycles: u64,
}

impl std::ops::AddAssign for Cost {
    fn add_assign(&mut self, more: Cost) {
        *self = Cost {
            instructions: self.instructions + more.instructions,
            cycles: self.cycles + more.cycles,
        };
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NodeId(usize);

const ROOT: NodeId = NodeId(0);

/// A call from one address to another. The root stands for reset.
struct Node {
    parent: Option<NodeId>,
    call: (u16, u16),
    calls: u64,
}

pub struct Profile {
    info: DebugInfo,
    missing_info: Option<Missing>,
    nodes: Vec<Node>,
    children: FxHashMap<(NodeId, (u16, u16)), NodeId>,
    calls: Calls,
    /// The node of each call under way.
    active: Vec<NodeId>,
    costs: FxHashMap<(NodeId, u16), Cost>,
    so_far: Cost,
}

#[derive(Default)]
struct Row {
    own: Cost,
    total: Cost,
    callers: BTreeMap<String, u64>,
}

impl Observer for Profile {
    fn executed(&mut self, address: u16, machine: &Machine) -> std::io::Result<()> {
        let current = self.active.last().copied().unwrap_or(ROOT);
        let so_far = Cost {
            instructions: machine.instructions(),
            cycles: machine.cycles(),
        };
        *self.costs.entry((current, address)).or_default() += Cost {
            instructions: so_far.instructions - self.so_far.instructions,
            cycles: so_far.cycles - self.so_far.cycles,
        };
        self.so_far = so_far;
        let effect = self.calls.follow(address, machine, &self.info);
        self.active.truncate(self.active.len() - effect.ended.len());
        if effect.has_begun {
            let node = self.node(current, (address, machine.pc()));
            self.nodes[node.0].calls += 1;
            self.active.push(node);
        }
        Ok(())
    }
}

impl Profile {
    pub fn new(image: &Image) -> Self {
        let entry = match image.architecture() {
            Architecture::R16 => CODE,
            _ => 0,
        };
        let root = Node {
            parent: None,
            call: (0, entry),
            calls: 0,
        };
        Self {
            info: image.debug_info_or_empty().clone(),
            missing_info: image.debug_info().err(),
            nodes: vec![root],
            children: FxHashMap::default(),
            calls: Calls::default(),
            active: Vec::new(),
            costs: FxHashMap::default(),
            so_far: Cost::default(),
        }
    }

    fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |node| self.nodes[node.0].parent)
    }

    fn node(&mut self, parent: NodeId, call: (u16, u16)) -> NodeId {
        if let Some(&known) = self.children.get(&(parent, call)) {
            return known;
        }
        let repeated = self
            .ancestors(parent)
            .find(|node| self.nodes[node.0].call == call);
        let node = repeated.unwrap_or_else(|| {
            self.nodes.push(Node {
                parent: Some(parent),
                call,
                calls: 0,
            });
            NodeId(self.nodes.len() - 1)
        });
        self.children.insert((parent, call), node);
        node
    }

    /// The functions at an address, inlined ones first. Without debug information, one is named
    /// after its entry.
    fn names(&self, node: NodeId, address: u16) -> Vec<String> {
        let names: Vec<String> = self
            .info
            .places_at(address)
            .map(|place| place.function.clone())
            .filter(|name| !name.is_empty())
            .collect();
        if names.is_empty() {
            vec![format!("L{}", self.nodes[node.0].call.1)]
        } else {
            names
        }
    }

    /// The innermost first.
    fn stack(&self, node: NodeId, address: u16) -> Vec<String> {
        let calls = self
            .ancestors(node)
            .filter_map(|node| Some((self.nodes[node.0].parent?, self.nodes[node.0].call.0)));
        std::iter::once((node, address))
            .chain(calls)
            .flat_map(|(node, address)| self.names(node, address))
            .collect()
    }

    /// How often the instruction at each address ran.
    pub fn counts(&self) -> Vec<u64> {
        let mut counts = vec![0; ADDRESSES];
        self.costs
            .iter()
            .for_each(|(&(_, address), cost)| counts[usize::from(address)] += cost.instructions);
        counts
    }

    /// The "folded stacks" that flamegraph.pl, inferno and speedscope read.
    pub fn folded(&self) -> String {
        let mut stacks: BTreeMap<String, u64> = BTreeMap::new();
        for (&(node, address), cost) in &self.costs {
            *stacks
                .entry(
                    self.stack(node, address)
                        .into_iter()
                        .rev()
                        .collect::<Vec<_>>()
                        .join(";"),
                )
                .or_default() += cost.instructions;
        }
        stacks
            .iter()
            .map(|(stack, count)| format!("{} {count}\n", printable::without_controls(stack)))
            .collect()
    }

    fn rows(&self) -> Vec<(String, Row)> {
        let mut rows: BTreeMap<String, Row> = BTreeMap::new();
        for (&(node, address), &cost) in &self.costs {
            let mut stack = self.stack(node, address);
            rows.entry(stack[0].clone()).or_default().own += cost;
            stack.sort();
            stack.dedup();
            stack
                .into_iter()
                .for_each(|name| rows.entry(name).or_default().total += cost);
        }
        for (index, node) in self.nodes.iter().enumerate() {
            if let (Some(parent), Some(callee)) =
                (node.parent, self.names(NodeId(index), node.call.1).pop())
            {
                *rows
                    .entry(callee)
                    .or_default()
                    .callers
                    .entry(self.names(parent, node.call.0).remove(0))
                    .or_default() += node.calls;
            }
        }
        let mut rows: Vec<_> = rows.into_iter().collect();
        rows.sort_by_key(|(_, row)| Reverse(row.own.instructions));
        rows
    }

    pub fn report(&self) -> String {
        let all = self
            .costs
            .values()
            .map(|cost| cost.instructions)
            .sum::<u64>()
            .max(1);
        let share = |count: u64| format!("{:.1}%", 100.0 * count as f64 / all as f64);
        let lines = match self.missing_info {
            Some(missing) => {
                format!("help: {missing} to see function names and the hottest lines\n")
            }
            None => self.hottest_lines(share),
        };
        printable::text(&(self.function_table(share) + &lines))
    }

    fn function_table(&self, share: impl Fn(u64) -> String) -> String {
        let mut text = format!(
            "{:>29}{:>24}\n{:>12}{:>7}{:>12}{:>12}{:>12}{:>10}  function\n",
            "instructions", "cycles", "self", "", "total", "self", "total", "calls"
        );
        for (
            name,
            Row {
                own,
                total,
                callers,
            },
        ) in self.rows()
        {
            let mut callers: Vec<(String, u64)> = callers.into_iter().collect();
            callers.sort_by_key(|&(_, calls)| Reverse(calls));
            let is_root = self.names(ROOT, self.nodes[ROOT.0].call.1).contains(&name);
            let calls = if callers.is_empty() && !is_root {
                "inlined".into()
            } else {
                callers
                    .iter()
                    .map(|(_, calls)| calls)
                    .sum::<u64>()
                    .to_string()
            };
            let from: Vec<String> = callers
                .iter()
                .take(MOST_CALLERS)
                .map(|(caller, calls)| format!("{caller} {calls}"))
                .collect();
            let from = if from.is_empty() {
                String::new()
            } else {
                format!("  <- {}", from.join(", "))
            };
            let (percent, instructions) = (share(own.instructions), own.instructions);
            text += &format!(
                "{instructions:>12}{percent:>7}{:>12}{:>12}{:>12}{calls:>10}  {name}{from}\n",
                total.instructions, own.cycles, total.cycles
            );
        }
        text
    }

    fn hottest_lines(&self, share: impl Fn(u64) -> String) -> String {
        let mut lines = BTreeMap::new();
        for (place, cost) in self
            .costs
            .iter()
            .filter_map(|(&(_, address), cost)| Some((self.info.place_at(address)?, cost)))
        {
            *lines.entry((place.file, place.line)).or_insert(0) += cost.instructions;
        }
        let mut lines: Vec<_> = lines.into_iter().collect();
        lines.sort_by_key(|&(_, count)| Reverse(count));
        let mut text = String::from("\nhottest lines\n");
        for ((file, line), count) in lines.into_iter().take(HOTTEST_LINES) {
            let source: String = self
                .info
                .line_text(file, line)
                .unwrap_or("")
                .trim()
                .chars()
                .take(70)
                .collect();
            text += &format!(
                "{count:>12}{:>7}  {}:{line}  {source}\n",
                share(count),
                self.info[file].name
            );
        }
        text
    }
}
