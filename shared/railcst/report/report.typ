#let report = json(bytes(sys.inputs.report))
#let (blue, red, grey, wash) = (rgb("#17497a"), rgb("#9c2b1b"), rgb("#4b5761"), rgb("#e4ebf2"))
#let marked = ("▲": rgb("#fbd99a"), "■": rgb("#f2a49b"))
#let mark = text(fill: red, weight: "bold", report.mark)

#set document(title: report.title, author: if report.issuer == "" { () } else { report.issuer }, date: none)
// Typst carries both fonts. Libertinus has the Latin, Greek and Cyrillic letters, but its signs are tiny.
#let signs = (name: "DejaVu Sans Mono", covers: regex("[✓▲■]"))
#set text(font: (signs, "Libertinus Serif"), size: 10.5pt, lang: report.language)
#set text(region: "gb") if report.language == "en"
#set text(hyphenate: true) if report.language != "en"
#set par(leading: 0.6em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 2cm, top: 2.2cm, bottom: 1.9cm),
  header: {
    set text(size: 8.5pt, fill: grey)
    block(stroke: (bottom: 0.5pt + blue), inset: (bottom: 5pt), grid(
      columns: (1fr, auto), column-gutter: 1em, align: bottom,
      report.title, if report.mark == "" { report.issuer } else { mark },
    ))
  },
  footer: context {
    set text(size: 8.5pt, fill: grey)
    grid(columns: (1fr, auto), column-gutter: 1em, report.subtitle, counter(page).display("1 / 1", both: true))
  },
)
#show heading: set text(fill: blue)
#show heading.where(level: 1): set text(size: 15pt)
#show heading.where(level: 1): set block(above: 1.6em, below: 0.8em)
#show heading.where(level: 2): set text(size: 12pt)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)
#show outline.entry.where(level: 1): set block(above: 0.85em)
// A long address or digest may break anywhere, so that it stays on the page.
#show regex("\S{45,}"): it => it.text.clusters().map(box).join()

#let caption(words) = text(size: 9.5pt, weight: "bold", fill: blue, words)

#let lay-table(data, part) = block(above: 1.3em, below: 1.3em, breakable: not data.is_short, {
  block(sticky: true, below: 0.6em, caption(data.caption))
  set text(size: if part.wide and part.dense { 8pt } else { 9pt })
  set par(leading: 0.45em, spacing: 0.6em)
  let space = if part.for_signing { 13pt } else if part.dense { 2.8pt } else if part.wide { 8pt } else { 4pt }
  let notes = text(size: 8.5pt, fill: grey, data.notes.map(par).join())
  let rows = data.rows.map(row => row.map(cell => {
    // A cell that may be taller than a page must be free to break.
    if cell in marked { table.cell(fill: marked.at(cell), cell) } else { table.cell(breakable: cell.len() > 500, cell) }
  }))
  let (heads, widths, aligned) = (data.columns.map(strong), data.widths.map(each => each * 1fr), data.aligned)
  // A cell without width spans the last row and the notes, so that no page parts them.
  let are-tied = not data.is_short and data.notes.len() > 0 and (data.notes + data.rows.last()).join().len() < 2500
  if are-tied {
    let last = rows.pop() + (table.cell(rowspan: 2, breakable: false, inset: 0pt, stroke: none)[],)
    let inset = (x: 0pt, top: 6pt, bottom: 0pt)
    let under = table.cell(colspan: heads.len(), align: left, stroke: (bottom: none), inset: inset, notes)
    rows = rows.map(row => row + ([],)) + (last, under)
    (heads, widths, aligned) = (heads + ([],), widths + (0pt,), aligned + ("left",))
  }
  let side = if part.wide { 2.5pt } else { 4pt }
  let follows-number(x) = x > 0 and aligned.at(x - 1) == "right" and aligned.at(x) == "left"
  table(
    columns: widths,
    align: (x, y) => (left: left, right: right, center: center).at(aligned.at(x)) + if y == 0 { bottom } else { top },
    inset: (x, y) => (left: if follows-number(x) { 8pt } else { side }, right: side, y: if y == 0 { 4.5pt } else { space }),
    stroke: (_, y) => (bottom: if y == 0 { 0.8pt + blue } else { 0.3pt + luma(180) }),
    fill: (_, y) => if y == 0 { wash },
    table.header(..heads),
    ..rows.flatten(),
  )
  if not are-tied and data.notes.len() > 0 { block(above: 6pt, notes) }
})

#let lay-charts(charts) = for row in charts.chunks(2) {
  block(above: 1.1em, below: 1.1em, breakable: false, grid(
    columns: if charts.len() == 1 { (52%,) } else { (1fr, 1fr) }, column-gutter: 1.5cm, row-gutter: 0.7em,
    ..row.map(each => caption(each.title)),
    ..if row.len() == 1 and charts.len() > 1 { ([],) },
    ..row.map(each => image(bytes(each.svg), format: "svg", width: 100%, alt: each.description)),
  ))
}

#let lay-out(part) = {
  if part.annex and not part.wide { pagebreak(weak: true) }
  heading(
    level: part.level, outlined: part.number != "",
    numbering: if part.number != "" { (..) => part.number + h(0.4em) }, part.heading,
  )
  if part.lead != "" {
    block(fill: wash, stroke: (left: 3pt + blue), inset: 9pt, width: 100%, text(size: 11.5pt, part.lead))
  }
  let is-introduction = part.lines.map(str.len).sum(default: 0) < 450
  let is-followed = part.tables.len() + part.charts.len() > 0 or part.code != ""
  for line in part.lines { block(sticky: is-introduction and is-followed, par(line)) }
  for data in part.tables { lay-table(data, part) }
  lay-charts(part.charts)
  if part.code != "" {
    block(fill: luma(243), inset: 6pt, width: 100%, breakable: false, text(size: 8pt, raw(part.code)))
  }
}

#if report.cover == none {
  if report.issuer != "" { block(text(size: 12pt, fill: grey, report.issuer)) }
  block(below: 0.9em, text(size: 20pt, hyphenate: false, weight: "bold", fill: blue, report.title))
  text(size: 12pt, report.subtitle)
  if report.translated != "" { block(text(size: 9.5pt, fill: grey, report.translated)) }
} else {
  page(header: none, footer: none, margin: 0pt, {
    block(fill: blue, width: 100%, height: 14cm, inset: 2.5cm, {
      set text(fill: white)
      text(size: 16pt, report.issuer)
      v(1fr)
      par(leading: 14pt, text(size: 32pt, weight: "bold", report.title))
    })
    block(width: 100%, height: 1fr, inset: (x: 2.5cm, top: 1.2cm, bottom: 2.5cm), {
      if report.mark != "" { block(stroke: 1.5pt + red, inset: 9pt, below: 1cm, text(size: 16pt, mark)) }
      block(below: 1cm, text(size: 16pt, fill: blue, report.subtitle))
      for line in report.cover.lines { par(text(size: 12pt, line)) }
      v(1fr)
      text(fill: grey, report.cover.notice)
    })
  })
  for part in report.front { lay-out(part) }
  block(breakable: false, above: 2.4em, outline(title: [Contents], depth: 1))
  pagebreak()
}

#for part in report.parts {
  if part.wide { page(flipped: true, lay-out(part)) } else { lay-out(part) }
}
