//! Turns the groups of an ordering into fewer and larger fronts, with those that never change first.

use super::ordering::Group;

/// `is_saturating` marks the nodes of cells with a B-H curve. Returns the fronts, and how many of them no such cell reaches.
pub(super) fn fronts(mut groups: Vec<Group>, mut is_saturating: Vec<bool>) -> (Vec<Group>, usize) {
    let mut owners = vec![None; is_saturating.len()];
    for (index, group) in groups.iter().enumerate() {
        group.pivots.iter().for_each(|&node| owners[node as usize] = Some(index));
    }
    let (mut children, mut varies) = (vec![Vec::<usize>::new(); groups.len()], Vec::new());
    for index in 0..groups.len() {
        let (earlier, [group, ..]) = groups.split_at_mut(index) else { unreachable!("the index is within the groups") };
        varies.push(group.pivots.iter().any(|&node| is_saturating[node as usize]));
        group.rest.iter().for_each(|&node| is_saturating[node as usize] |= varies[index]);

        children[index].sort_by_key(|&child| std::cmp::Reverse(earlier[child].rest.len()));
        for &child in &children[index] {
            if varies[child] == varies[index] && is_worth_merging(&earlier[child], group) {
                group.pivots.splice(0..0, std::mem::take(&mut earlier[child].pivots));
            }
        }
        if let Some(parent) = group.rest.iter().filter_map(|&node| owners[node as usize]).min() {
            children[parent].push(index);
        }
    }
    let (mut linear, mut varying) = (Vec::new(), Vec::new());
    for (group, varies) in groups.into_iter().zip(varies).filter(|(group, _)| !group.pivots.is_empty()) {
        if varies { &mut varying } else { &mut linear }.push(group);
    }
    let count = linear.len();
    linear.append(&mut varying);
    (linear, count)
}

/// Merging stores some zeros, which every substitution reads. It saves scattering the child's update.
fn is_worth_merging(child: &Group, parent: &Group) -> bool {
    let zeros = child.pivots.len() * (parent.pivots.len() + parent.rest.len() - child.rest.len());
    zeros <= child.rest.len()
}
