#let report = json(bytes(sys.inputs.report))
#let blue = rgb("#17497a")
#set document(title: report.title, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
#set page(paper: "a4", margin: 2cm, footer: context {
  set text(size: 8.5pt)
  [#report.title. #report.subtitle #h(1fr) #counter(page).display()]
})
#show heading.where(level: 1): set text(fill: blue)
#show heading.where(level: 1): set block(above: 2em, below: 1em)
#show heading.where(level: 2): set block(above: 1.6em, below: 0.9em)

#let marked = ("▲": rgb("#fbd99a"), "■": rgb("#f2a49b"))

#let lay-out(part) = {
  heading(level: part.level, part.heading)
  for line in part.lines { block(sticky: part.tables.len() + part.charts.len() > 0, par(line)) }
  let charts = part.charts.map(chart => image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.description))
  if charts.len() > 0 { grid(columns: (1fr, 1fr), gutter: 0.7cm, ..charts) }
  for data in part.tables {
    set text(size: if part.wide { 7pt } else { 9pt })
    block(sticky: true, above: 1.2em, below: 0.5em, emph(data.caption))
    table(
      columns: data.columns.len(),
      align: (x, _) => if data.numeric.at(x, default: false) { right } else { left },
      inset: (x: if part.wide { 3pt } else { 6pt }, y: if part.dense { 2.8pt } else { 3.5pt }),
      stroke: (_, y) => (bottom: if y == 0 { 0.8pt } else { 0.3pt + luma(190) }),
      table.header(..data.columns.map(strong)),
      ..data.rows.flatten().map(cell => table.cell(breakable: false, fill: marked.at(cell, default: none), cell)),
    )
  }
  if part.code != "" {
    set text(size: 7pt)
    block(fill: luma(243), inset: 6pt, width: 100%, breakable: false, raw(part.code))
  }
}

#text(size: 22pt, weight: "bold", fill: blue, report.title)

#text(size: 13pt, report.subtitle)

#lay-out(report.parts.first())
#pagebreak()
#if report.parts.first().dense { outline(title: none, depth: 1) }

#for part in report.parts.slice(1) {
  if part.wide { page(flipped: true, margin: 1.5cm, lay-out(part)) } else { lay-out(part) }
}
