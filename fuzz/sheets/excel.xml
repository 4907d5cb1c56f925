<worksheet><sheetData>
<row r="1"><c r="A1" t="inlineStr"><is><t>Bench 4</t></is></c></row>
<row r="2"><c r="A2" t="inlineStr"><is><t>Output</t></is></c><c r="C2" t="inlineStr"><is><t>Input</t></is></c><c r="F2" t="inlineStr"><is><t>fs</t></is></c><c r="G2"><v>100000000.0</v></c></row>
<row r="3"><c r="A3" t="inlineStr"><is><t>I</t></is></c><c r="B3" t="inlineStr"><is><t>Q</t></is></c><c r="C3" t="inlineStr"><is><t>I</t></is></c><c r="D3" t="inlineStr"><is><t>Q</t></is></c></row>
<row r="4"><c r="A4"><v>-2.5</v></c><c r="B4"><v>0</v></c><c r="C4"><v>0</v></c><c r="D4"><v>0</v></c></row>
<row r="5"><c r="A5"><v>-1.5</v></c><c r="B5"><v>1</v></c><c r="C5"><v>1</v></c><c r="D5"><v>3</v></c></row>
<row r="6"><c r="A6"><v>-0.5</v></c><c r="B6"><v>4</v></c><c r="C6"><v>2</v></c><c r="D6"><v>0</v></c></row>
<row r="7"><c r="A7"><v>0.5</v></c><c r="B7"><v>2</v></c><c r="C7"><v>0</v></c><c r="D7"><v>3</v></c></row>
<row r="8"><c r="A8"><v>1.5</v></c><c r="B8"><v>2</v></c><c r="C8"><v>1</v></c><c r="D8"><v>0</v></c></row>
<row r="9"><c r="A9"><v>-2.5</v></c><c r="B9"><v>4</v></c><c r="C9"><v>2</v></c><c r="D9"><v>3</v></c></row>
<row r="10"><c r="A10"><v>-1.5</v></c><c r="B10"><v>1</v></c><c r="C10"><v>0</v></c><c r="D10"><v>0</v></c></row>
<row r="11"><c r="A11"><v>-0.5</v></c><c r="B11"><v>0</v></c><c r="C11"><v>1</v></c><c r="D11"><v>3</v></c></row>
<row r="12"></row>
<row r="13"><c r="A13" t="inlineStr"><is><t>Mean</t></is></c><c r="B13"><v>1</v></c></row>
</sheetData></worksheet>
