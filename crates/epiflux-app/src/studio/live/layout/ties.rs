//! How close each link is, and an order of the dots that keeps close ones together.

pub struct Tie {
    pub ends: [usize; 2],
    /// From 0 to 1: the overlap of its ends' neighbourhoods.
    pub strength: f32,
}

/// The strongest first.
pub fn weigh(dots: usize, links: &[[u32; 2]]) -> Vec<Tie> {
    let mut neighbours = vec![Vec::new(); dots];
    for &[one, other] in links {
        neighbours[one as usize].push(other);
        neighbours[other as usize].push(one);
    }
    // The links are sorted, and so each list is.
    let tie = |link: &[u32; 2]| {
        let ends = link.map(|end| end as usize);
        let mut lists = ends.map(|end| &neighbours[end]);
        lists.sort_by_key(|list| list.len());
        let shared = lists[0].iter().filter(|dot| lists[1].binary_search(dot).is_ok()).count();
        Tie { ends, strength: (shared + 1) as f32 / (lists[0].len() + lists[1].len() - shared - 1) as f32 }
    };
    let mut ties: Vec<Tie> = links.iter().map(tie).collect();
    ties.sort_by(|one, other| other.strength.total_cmp(&one.strength));
    ties
}

/// The connected components, the largest first. They are joined by single linkage, so each cluster is one stretch.
pub fn components(dots: usize, ties: &[Tie]) -> Vec<Vec<usize>> {
    let mut component_of: Vec<usize> = (0..dots).collect();
    let mut components: Vec<Vec<usize>> = (0..dots).map(|dot| vec![dot]).collect();
    for tie in ties {
        let mut joined = tie.ends.map(|end| component_of[end]);
        joined.sort_by_key(|&component| components[component].len());
        if let [smaller, larger] = joined
            && smaller != larger
        {
            let moved = std::mem::take(&mut components[smaller]);
            moved.iter().for_each(|&dot| component_of[dot] = larger);
            components[larger].extend(moved);
        }
    }
    components.retain(|component| !component.is_empty());
    components.sort_by_key(|component| std::cmp::Reverse(component.len()));
    components
}
