{#- A line chart in DrawingML. Each series names its cells in the embedded workbook, and has a copy of them. -#}
{%- macro paint(colour) %}<a:solidFill><a:srgbClr val="{{ colour|replace("#", "") }}"/></a:solidFill>{% endmacro %}
{%- macro lettering(turn="") -%}
<c:txPr><a:bodyPr{% if turn %} rot="{{ turn }}" vert="horz"{% endif %}/><a:p><a:pPr><a:defRPr sz="800"><a:latin typeface="Arial"/></a:defRPr></a:pPr></a:p></c:txPr>
{%- endmacro -%}
<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<c:chartSpace xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart"
  xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"
  xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<c:roundedCorners val="0"/>
<c:chart>
<c:autoTitleDeleted val="1"/>
<c:plotArea>
<c:layout/>
<c:lineChart>
  <c:grouping val="standard"/><c:varyColors val="0"/>
  {%- set last = plot.places|length + 1 %}
  {%- for curve in plot.curves %}{% set pen = pens[curve.look] %}{% set column = letter(loop.index) %}
  <c:ser>
    <c:idx val="{{ loop.index0 }}"/><c:order val="{{ loop.index0 }}"/>
    <c:tx><c:strRef><c:f>Data!${{ column }}$1</c:f>
      <c:strCache><c:ptCount val="1"/><c:pt idx="0"><c:v>{{ curve.label }}</c:v></c:pt></c:strCache>
    </c:strRef></c:tx>
    <c:spPr><a:ln w="19050">
      {%- if pen.dash %}{{ paint(pen.colour) }}<a:prstDash val="{{ pen.dash }}"/>{% else %}<a:noFill/>{% endif -%}
    </a:ln></c:spPr>
    {#- A line through one value would not be seen. #}
    {%- set marker = pen.marker or ("dash" if curve.values|reject("none")|list|length == 1 else "none") %}
    <c:marker><c:symbol val="{{ marker }}"/><c:size val="{{ 9 if marker == "dash" else 6 }}"/>
      <c:spPr>{{ paint(pen.colour) }}<a:ln>{{ paint(pen.colour) }}</a:ln></c:spPr>
    </c:marker>
    <c:cat><c:strRef><c:f>Data!$A$2:$A${{ last }}</c:f><c:strCache><c:ptCount val="{{ last - 1 }}"/>
      {%- for place in plot.places %}<c:pt idx="{{ loop.index0 }}"><c:v>{{ place }}</c:v></c:pt>{% endfor -%}
    </c:strCache></c:strRef></c:cat>
    <c:val><c:numRef><c:f>Data!${{ column }}$2:${{ column }}${{ last }}</c:f>
      <c:numCache><c:formatCode>General</c:formatCode><c:ptCount val="{{ last - 1 }}"/>
      {%- for value in curve.values %}{% if value is not none %}<c:pt idx="{{ loop.index0 }}"><c:v>{{ value }}</c:v></c:pt>{% endif %}{% endfor -%}
    </c:numCache></c:numRef></c:val>
    <c:smooth val="0"/>
  </c:ser>
  {%- endfor %}
  <c:marker val="1"/><c:axId val="1"/><c:axId val="2"/>
</c:lineChart>
<c:catAx>
  <c:axId val="1"/><c:scaling><c:orientation val="minMax"/></c:scaling><c:delete val="0"/><c:axPos val="b"/>
  <c:majorTickMark val="out"/><c:minorTickMark val="none"/><c:tickLblPos val="low"/>
  <c:spPr><a:ln>{{ paint(grid) }}</a:ln></c:spPr>
  {{ lettering(-2700000 if plot.places|length > 12 else "") }}
  <c:crossAx val="2"/><c:crosses val="min"/><c:auto val="0"/><c:tickLblSkip val="1"/>
</c:catAx>
<c:valAx>
  <c:axId val="2"/>
  <c:scaling>
    {%- if plot.logarithmic %}<c:logBase val="10"/>{% endif -%}
    <c:orientation val="minMax"/><c:min val="{{ start }}"/>
  </c:scaling>
  <c:delete val="0"/><c:axPos val="l"/>
  <c:majorGridlines><c:spPr><a:ln w="6350">{{ paint(grid) }}</a:ln></c:spPr></c:majorGridlines>
  <c:title>
    <c:tx><c:rich><a:bodyPr rot="-5400000" vert="horz"/><a:p><a:r><a:rPr sz="800" b="0"><a:latin typeface="Arial"/></a:rPr><a:t>{{ plot.measure }}</a:t></a:r></a:p></c:rich></c:tx>
    <c:overlay val="0"/>
  </c:title>
  <c:numFmt formatCode="General" sourceLinked="0"/>
  <c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="nextTo"/>
  <c:spPr><a:ln><a:noFill/></a:ln></c:spPr>
  {{ lettering() }}
  <c:crossAx val="1"/><c:crosses val="min"/><c:crossBetween val="between"/>
</c:valAx>
</c:plotArea>
<c:legend><c:legendPos val="b"/><c:overlay val="0"/>{{ lettering() }}</c:legend>
<c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/>
</c:chart>
<c:spPr><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>
<c:externalData r:id="{{ workbook }}"><c:autoUpdate val="0"/></c:externalData>
</c:chartSpace>
