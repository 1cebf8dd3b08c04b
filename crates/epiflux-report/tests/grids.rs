//! Snapshots and animations, decoded again.

use epiflux_report::{Animation, Error, Frame, FramePlan, Grid, Role, State, snapshot};
use resvg::tiny_skia::Pixmap;

type Rgb = [u8; 3];

const SUSCEPTIBLE: Rgb = [0x56, 0xb4, 0xe9];
const INFECTIOUS: Rgb = [0xd5, 0x5e, 0x00];
const EMPTY: Rgb = [0xf0; 3];

fn grid(width: u32, height: u32, crowds: bool) -> Grid {
    let states = vec![State::new("S", Role::Susceptible), State::new("I", Role::Infectious)];
    Grid { title: "A <grid> & more".into(), width, height, crowds, states }
}

#[derive(PartialEq)]
struct Image(Vec<Vec<Rgb>>);

impl Image {
    fn from_rgba(rgba: &[u8], width: usize) -> Self {
        Self(rgba.chunks(4 * width).map(|row| row.chunks(4).map(|p| [p[0], p[1], p[2]]).collect()).collect())
    }

    fn snapshot(grid: &Grid, cells: &[u32], states: &[u8]) -> Self {
        let pixmap = Pixmap::decode_png(&snapshot(grid, &Frame { step: 7, cells, states }).unwrap()).unwrap();
        Self::from_rgba(pixmap.data(), pixmap.width() as usize)
    }

    /// Crops to the grid: the rows in which cells cover more than text or swatches can.
    fn cells(&self) -> Self {
        let is_cell = |pixel: &Rgb| [SUSCEPTIBLE, INFECTIOUS, EMPTY].contains(pixel);
        let rows = self.0.iter().filter(|row| row.iter().filter(|pixel| is_cell(pixel)).count() > 200);
        let crop = |row: &Vec<Rgb>| {
            row[row.iter().position(is_cell).unwrap()..=row.iter().rposition(is_cell).unwrap()].to_vec()
        };
        Self(rows.map(crop).collect())
    }

    fn centres(&self, width: usize, height: usize) -> Vec<Rgb> {
        let centre = |cell: usize| {
            let row = &self.0[(2 * (cell / width) + 1) * self.0.len() / (2 * height)];
            row[(2 * (cell % width) + 1) * row.len() / (2 * width)]
        };
        (0..width * height).map(centre).collect()
    }

    fn area(&self, colour: Rgb) -> f64 {
        self.0.iter().flatten().filter(|&&pixel| pixel == colour).count() as f64
    }

    fn infectious_share(&self) -> f64 {
        self.area(INFECTIOUS) / (self.area(INFECTIOUS) + self.area(SUSCEPTIBLE))
    }
}

/// Each frame with its delay.
fn animate(grid: &Grid, frames: &[Frame]) -> Vec<(Image, u16)> {
    let mut animation = Animation::new(Vec::new(), grid, frames[0].cells.len()).unwrap();
    frames.iter().for_each(|frame| animation.add(frame).unwrap());
    let bytes = animation.finish().unwrap();
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let decoder = options.read_info(&bytes[..]).unwrap();
    assert_eq!(decoder.repeat(), gif::Repeat::Infinite);
    let decoded = decoder.into_iter().map(Result::unwrap);
    decoded.map(|frame| (Image::from_rgba(&frame.buffer, frame.width.into()), frame.delay)).collect()
}

#[test]
fn a_lattice_has_row_zero_on_top_and_shows_empty_cells() {
    let cells = Image::snapshot(&grid(3, 2, false), &[2, 3, 0], &[1, 0, 0]).cells();
    assert_eq!(cells.centres(3, 2), [SUSCEPTIBLE, EMPTY, INFECTIOUS, SUSCEPTIBLE, EMPTY, EMPTY]);
}

#[test]
fn crowds_and_scaled_down_grids_show_true_shares() {
    for (side, agents, crowds) in [(10, 10_000, true), (45, 200_000, true), (2_000, 4_000_000, false)] {
        let cells: Vec<u32> = (0..agents).map(|agent| agent % (side * side)).collect();
        let states: Vec<u8> = (0..agents).map(|agent| u8::from(agent % 101 == 0)).collect();
        let share = Image::snapshot(&grid(side, side, crowds), &cells, &states).cells().infectious_share();
        assert!((share * 101.0 - 1.0).abs() < 0.05, "{side}: {share}");
    }
}

#[test]
fn a_crowd_four_times_as_large_covers_four_times_the_area() {
    for unit in [10, 20_000] {
        let crowds = [(0, 1, unit), (1, 0, 4 * unit)];
        let agents = crowds.into_iter().flat_map(|(cell, state, size)| std::iter::repeat_n((cell, state), size));
        let (mut cells, mut states): (Vec<u32>, Vec<u8>) = agents.unzip();
        // The other two cells raise the mean, so that the first two do not overflow.
        for cell in [2, 3] {
            cells.extend(std::iter::repeat_n(cell, 6 * unit));
            states.extend(std::iter::repeat_n(2, 6 * unit));
        }
        let mut grid = grid(2, 2, true);
        grid.states.push(State::new("D", Role::Dead));
        let share = Image::snapshot(&grid, &cells, &states).cells().infectious_share();
        assert!((share - 0.2).abs() < 0.005, "{unit}: {share}");
    }
}

#[test]
fn a_lone_agent_on_a_huge_grid_is_not_lost() {
    assert!(Image::snapshot(&grid(5_000, 5_000, true), &[12_345_678], &[1]).cells().area(INFECTIOUS) >= 1.0);
}

#[test]
fn extreme_shapes_are_drawn() {
    for (width, height) in [(1, 1), (1_000, 2), (2, 1_000), (u32::MAX, 1), (u32::MAX, u32::MAX)] {
        for crowds in [false, true] {
            let grid = grid(width, height, crowds);
            let empty = Image::snapshot(&grid, &[], &[]);
            let filled = Image::snapshot(&grid, &[width - 1], &[1]);
            assert!(filled.area(INFECTIOUS) > empty.area(INFECTIOUS), "{width} × {height}");
            assert!(filled.0.len() < 3_000 && filled.0[0].len() < 3_200);
        }
    }
    let crowded_legend = Grid { states: vec![State::new(&"long ".repeat(99), Role::Other); 256], ..grid(2, 2, true) };
    assert_eq!(animate(&crowded_legend, &[Frame { step: u32::MAX, cells: &[0], states: &[255] }]).len(), 1);
}

#[test]
fn an_animation_has_exact_colours_and_holds_its_last_frame() {
    let frames = [(0, &[0]), (1, &[1]), (2, &[3])].map(|(step, cells)| Frame { step, cells, states: &[1] });
    let decoded = animate(&grid(2, 2, false), &frames);
    assert_eq!(decoded.iter().map(|frame| frame.1).collect::<Vec<_>>(), [10, 10, 200]);
    assert_eq!(decoded[1].0.cells().centres(2, 2), [EMPTY, INFECTIOUS, EMPTY, EMPTY]);
    assert_eq!(decoded[2].0.cells().centres(2, 2), [EMPTY, EMPTY, EMPTY, INFECTIOUS]);
}

#[test]
fn the_step_and_the_counts_change_in_place() {
    let frame = |step, states| Frame { step, cells: &[0, 3], states };
    let frames = [frame(0, &[0, 0]), frame(1_000, &[0, 0]), frame(0, &[0, 1]), frame(0, &[0, 0])];
    let decoded: Vec<Image> = animate(&grid(2, 2, true), &frames).into_iter().map(|frame| frame.0).collect();
    let footer = |image: &Image| image.0[image.0.len() - 70..].to_vec();
    assert!(decoded[0] != decoded[1] && decoded[0].cells() == decoded[1].cells());
    assert!(footer(&decoded[0]) == footer(&decoded[1]) && footer(&decoded[0]) != footer(&decoded[2]));
    assert!(decoded[0] == decoded[3]);
}

#[test]
fn a_plan_keeps_the_last_step_and_thins_to_its_limits() {
    let small = grid(50, 50, false);
    let plan = FramePlan::new(&small, 2_500, 10, 4).unwrap();
    assert_eq!((0..20).filter(|&step| plan.includes(step)).collect::<Vec<_>>(), [0, 4, 8, 10]);
    assert_eq!((plan.frames(), plan.message()), (4, None));
    let frames = |grid: &Grid, steps| FramePlan::new(grid, 1, steps, 1).unwrap().frames();
    assert_eq!([0, 499, 500, u32::MAX].map(|steps| frames(&small, steps)), [1, 500, 251, 500]);
    assert_eq!([158, 159].map(|steps| frames(&grid(2_000, 2_000, false), steps)), [159, 81]);
    assert_eq!(
        FramePlan::new(&small, 1, 10_000, 5).unwrap().message().unwrap(),
        "the animation shows one step in 25 (401 frames): 2,001 frames would exceed the limit of 500 for this picture"
    );
}

#[test]
fn bad_input_is_an_error_that_names_the_value() {
    let error = |grid, cells, states| snapshot(&grid, &Frame { step: 3, cells, states }).unwrap_err().to_string();
    assert_eq!(error(grid(2, 2, false), &[4], &[0]), "at step 3, cell 4 is outside the grid of 2 × 2");
    assert_eq!(error(grid(2, 2, false), &[0], &[2]), "at step 3, state 2 is not one of the grid's 2 states");
    assert_eq!(error(grid(2, 2, false), &[0, 1], &[]), "at step 3, 2 agents have a cell but 0 have a state");
    assert_eq!(error(grid(0, 2, false), &[], &[]), "a grid of 0 × 2 has no cells to draw");
    assert!(FramePlan::new(&grid(2, 2, false), 1, 10, 0).is_err());
    assert!(Animation::new(Vec::new(), &grid(2, 2, false), 1).unwrap().finish().is_err());
}

#[test]
fn a_full_disk_is_a_write_error() {
    let mut room = [0; 500];
    let mut animation = Animation::new(&mut room[..], &grid(2, 2, false), 1).unwrap();
    animation.add(&Frame { step: 0, cells: &[0], states: &[0] }).unwrap();
    assert!(matches!(animation.finish(), Err(Error::Write(_))));
}
