//! The CYK table as a picture.

use std::fmt::Write as _;
use std::io::Write;

use super::{Canvas, FONT_SIZE, Look, Point, box_width, escape, note_width, text_width};
use crate::error::Result;
use crate::render::grid::{Grid, GridCell};

const LINE: f64 = 20.0;
const NOTE: f64 = 14.0;
const PADDING: f64 = 8.0;
/// A cell has at most so many symbols on a line.
const ABREAST: usize = 4;
const LEGEND: &str = "bold on green: in a parse";

fn lines(cell: &GridCell) -> std::slice::Chunks<'_, (String, bool)> {
    cell.symbols.chunks(ABREAST)
}

fn size(cell: &GridCell) -> Point {
    let symbols =
        lines(cell).map(|line| line.iter().map(|it| text_width(&it.0) + text_width(", ")).sum::<f64>());
    let width = symbols.chain(cell.notes.iter().map(|note| note_width(note))).fold(0.0, f64::max);
    Point {
        x: width + PADDING,
        y: lines(cell).len().max(1) as f64 * LINE + cell.notes.len() as f64 * NOTE + 2.0 * PADDING,
    }
}

fn draw(canvas: &mut Canvas, cell: &GridCell, Point { x, y }: Point, room: Point) {
    let look = match cell.symbols.iter().any(|it| it.1) {
        true => r##"class="used" fill="#dcf5e3""##,
        false => r##"class="symbol" fill="#fff""##,
    };
    let _ = writeln!(
        canvas.lines,
        r##"<rect x="{x:.1}" y="{y:.1}" width="{:.1}" height="{:.1}" {look} stroke="#59636e"/>"##,
        room.x, room.y
    );
    let (x, mut y) = (x + room.x / 2.0, y + (room.y - size(cell).y) / 2.0 + PADDING);
    if cell.symbols.is_empty() {
        canvas.label(Point { x, y: y + LINE / 2.0 }, "∅", "", Look::Faint);
    }
    for line in lines(cell) {
        let name = |(name, is_used): &(String, bool)| match is_used {
            true => format!(r#"<tspan font-weight="bold">{}</tspan>"#, escape(name)),
            false => escape(name),
        };
        let (names, baseline) =
            (line.iter().map(name).collect::<Vec<_>>().join(", "), y + LINE / 2.0 + 0.35 * FONT_SIZE);
        let _ = writeln!(
            canvas.labels,
            r##"<text x="{x:.1}" y="{baseline:.1}" class="ink" fill="#1f2328">{names}</text>"##
        );
        y += LINE;
    }
    for note in &cell.notes {
        y += NOTE;
        let _ = writeln!(
            canvas.labels,
            r##"<text x="{x:.1}" y="{:.1}" font-size="10" class="faint" fill="#59636e">{}</text>"##,
            y - 3.0,
            escape(note)
        );
    }
}

pub(in crate::render) fn table(out: &mut impl Write, grid: &Grid) -> Result<()> {
    let cells = || grid.rows.iter().flat_map(|row| row.1.iter().flatten());
    let labels = grid.columns.iter().flatten().map(|label| box_width(label) + 4.0);
    let width = cells().map(|cell| size(cell).x).chain(labels).fold(44.0, f64::max);
    let margin = grid.rows.iter().map(|row| box_width(&row.0)).fold(0.0, f64::max);
    let (mut canvas, heading) = (Canvas::default(), 2.0 * LINE + PADDING + 6.0);
    let mut top = if grid.labels_below { 0.0 } else { heading };
    for (label, cells) in &grid.rows {
        let height = cells.iter().flatten().map(|cell| size(cell).y).fold(0.0, f64::max);
        canvas.label(Point { x: margin / 2.0, y: top + height / 2.0 }, label, "", Look::Faint);
        for (column, cell) in
            cells.iter().enumerate().filter_map(|(column, cell)| Some((column, cell.as_ref()?)))
        {
            draw(
                &mut canvas,
                cell,
                Point { x: margin + column as f64 * width, y: top },
                Point { x: width, y: height },
            );
        }
        top += height;
    }
    for (column, label) in grid.columns.iter().enumerate() {
        let (x, first) =
            (margin + (column as f64 + 0.5) * width, if grid.labels_below { top + 18.0 } else { LINE / 2.0 });
        for (line, text) in label.iter().enumerate().filter(|it| !it.1.is_empty()) {
            let look = if line == usize::from(!grid.labels_below) { Look::Token } else { Look::Faint };
            canvas.label(Point { x, y: first + line as f64 * (LINE + 5.0) }, text, "", look);
        }
    }
    let mut whole = Point {
        x: margin + grid.columns.len() as f64 * width,
        y: top + if grid.labels_below { heading } else { 0.0 },
    };
    if cells().any(|cell| cell.symbols.iter().any(|it| it.1)) {
        whole = Point { x: whole.x.max(note_width(LEGEND)), y: whole.y + LINE };
        canvas.label(Point { x: whole.x / 2.0, y: whole.y - 4.0 }, "", LEGEND, Look::Faint);
    }
    canvas.write(out, "The CYK table", whole)
}
