<d><table:table table:name="a">
<table:table-row><table:table-cell office:value-type="string"><text:p>I<text:s text:c="2"/>in</text:p></table:table-cell></table:table-row>
<table:table-row table:number-rows-repeated="4"><table:table-cell office:value-type="float" office:value="0.5" table:number-columns-repeated="2"/><table:table-cell office:value-type="float" office:value="0" table:number-columns-repeated="2"/></table:table-row>
<table:table-row table:number-rows-repeated="4"><table:table-cell office:value-type="float" office:value="1.5" table:number-columns-repeated="2"/><table:table-cell office:value-type="float" office:value="-1" table:number-columns-repeated="2"/></table:table-row>
<table:table-row table:number-rows-repeated="4"><table:table-cell office:value-type="float" office:value="2.5" table:number-columns-repeated="2"/><table:table-cell office:value-type="float" office:value="-2" table:number-columns-repeated="2"/></table:table-row>
</table:table></d>
