using static CrWorkbench.Data.Tests.TypedWorkbook;

namespace CrWorkbench.Data.Tests;

public class WorkbookTests
{
    private const string Spring = "Spring=y1,y2,mass¶1,0,1.234¶1,1,2.5";

    [Fact]
    public void OldWorkbook_WithTitleDatesAndPaddedTags_GivesTheCleanSurvey()
    {
        var reading = SurveyReader.Read(Repository.Path("tests", "Data.Tests", "Files", "voles.xls"), new());
        var clean = Typed.Survey(
            "Tag,Date,Mass¶007,2024-06-01,21.125¶012,2024-06-01,30¶007,2024-06-02,21.125¶012,2024-06-04,30¶009,2024-06-04,18.5"
        );
        Assert.Equal(clean.Fingerprint, reading.Survey.Fingerprint);
        Assert.Equal("voles", reading.Survey.Name);
        Assert.Contains("sheet 'Captures' (no captures in 'About')", reading.Account[0]);
    }

    [Fact]
    public void Numbers_InASheet_AreNeverTakenForThousands() =>
        Assert.Equal("1.234 2.5", Typed.Read(Xlsx("", Spring), "--decimal comma").Survey.Values("mass"));

    [Fact]
    public void TwoSheetsOfCaptures_NeedAChoice_EvenIfOneHasASlip()
    {
        var book = Xlsx("", Spring, "Autumn=y1,y2¶1,0¶0,1¶1,1¶1,l");
        Assert.Contains("--sheet Spring", Assert.Throws<InputException>(() => Typed.Read(book)).Message);
        Assert.Equal("10 11", Typed.Read(book, "--sheet spring").Survey.Histories());
        Assert.Contains("row 5", Assert.Throws<InputException>(() => Typed.Read(book, "--sheet Autumn")).Message);
        Assert.Contains("Did you mean 'Spring'", Assert.Throws<InputException>(() => Typed.Read(book, "--sheet Sprng")).Message);
    }

    [Fact]
    public void SheetOfOccasions_BesideTheCaptures_GivesCovariates() =>
        Assert.Equal(
            "10 20",
            Typed.Read(Xlsx("", Spring, "Effort=night,traps¶1,10¶2,20"), "--occasion-sheet Effort").Survey.Values("traps")
        );

    [Fact]
    public void MergedCells_BelongToEachOfTheirRows()
    {
        var book = Xlsx("<mergeCells><mergeCell ref=\"A2:A3\"/></mergeCells>", "Log=night,tag¶1,a¶,b¶2,a");
        Assert.Equal("11 10", Typed.Read(book).Survey.Histories());
    }

    [Fact]
    public void Histories_TooLongForANumber_AreRefused() =>
        Assert.Contains(
            "rounded",
            Assert.Throws<InputException>(() => Typed.Read(Xlsx("", "S=ch¶101010101010101010¶11"), "--occasions 18")).Message
        );

    [Fact]
    public void Workbook_ThatUnpacksBeyondTheLimit_IsRefusedUnread()
    {
        var book = Xlsx("", Spring);

        // In a zip's central directory, an entry's unpacked size lies 24 bytes after its signature.
        BitConverter.TryWriteBytes(book.AsSpan(book.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24), 2_000_000_000);
        Assert.Contains("unpacked", Assert.Throws<InputException>(() => Typed.Read(book)).Message);
    }

    [Theory]
    [InlineData("<c t='e'><f>Z1</f><v>#REF!</v></c>", "'#REF!', an error")]
    [InlineData("<c t='e'><v>#N/A</v></c>", "'#N/A'")]
    [InlineData("<c><f>Z1</f><v/></c>", "without its value")]
    [InlineData("<c t='str'><f>Z1</f></c>", "without its value")]
    public void CellWithoutAValue_IsRefusedAsACapture_AndMissingAsACovariate(string cell, string cause)
    {
        var refusal = Assert.Throws<InputException>(() => Typed.Read(Xlsx("", $"S=y1,y2¶1,¶1,{cell}¶,1"))).Message;
        Assert.Contains("row 3", refusal);
        Assert.Contains(cause, refusal);
        Assert.Equal("NA 3", Typed.Read(Xlsx("", $"S=y1,y2,w¶1,0,{cell}¶1,1,3")).Survey.Values("w"));
    }

    [Fact]
    public void Formula_ThatGivesEmptyText_IsABlank() =>
        Assert.Equal("10 01", Typed.Read(Xlsx("", "S=y1,y2¶1,<c t='str'><f>Z1</f><v></v></c>¶,1")).Survey.Histories());

    [Fact]
    public void Formulas_ThatAreAllZeroAndAwaitCalculation_HaveNoValues()
    {
        static byte[] Book(int last) => Edited(
            Xlsx("", $"S=y1,y2¶1,<c><f>Z1</f><v>0</v></c>¶1,<c><f>Z2</f><v>{last}</v></c>"),
            xml => xml.Replace("</sheets>", "</sheets><calcPr fullCalcOnLoad='1'/>"));
        Assert.Contains("without its value", Assert.Throws<InputException>(() => Typed.Read(Book(0))).Message);
        Assert.Equal("10 11", Typed.Read(Book(1)).Survey.Histories());
    }

    [Fact]
    public void OldWorkbook_KeepsItsErrors()
    {
        var path = Repository.Path("tests", "Data.Tests", "Files", "errors.xls");
        var refusal = Assert.Throws<InputException>(() => SurveyReader.Read(path, new()));
        Assert.Contains("row 3: column 'y2' has '#REF!'", refusal.Message);
    }

    [Theory] // 1 June 2024 is day 45444 from 1900 and day 43982 from 1904.
    [InlineData("", "<c s='1'><v>45444</v></c>")]
    [InlineData("date1904='false'", "<c s='2'><v>45443.9999999999</v></c>")]
    [InlineData("date1904='1'", "<c s='2'><v>43982</v></c>")]
    [InlineData("date1904='true'", "<c s='1'><v>43982</v></c>")]
    [InlineData("date1904='true'", "<c t='d'><v>2024-06-01T00:00:00</v></c>")]
    public void Dates_AreTheSame_HoweverTheyAreStored(string setting, string cell)
    {
        var book = Edited(
            Xlsx("", $"S=day,mass¶{cell},<c s='3'><v>12</v></c>"),
            xml => xml.Replace("<sheets>", $"<workbookPr {setting}/><sheets>"));
        Assert.Equal(["2024-06-01", "12"], Cells(book)[1]);
    }

    [Fact]
    public void StrictWorkbook_ReadsAsTheUsualKind()
    {
        var strict = Edited(Xlsx("", Spring), xml => xml
            .Replace($"{Schemas}/spreadsheetml/2006/", "http://purl.oclc.org/ooxml/spreadsheetml/")
            .Replace($"{Schemas}/officeDocument/2006/", "http://purl.oclc.org/ooxml/officeDocument/"));
        Assert.Equal("10 11", Typed.Read(strict).Survey.Histories());
    }

    [Theory]
    [InlineData("1")]
    [InlineData("true")]
    public void HiddenRows_AreReadWithANote(string truth)
    {
        var reading = Typed.Read(Edited(Xlsx("", Spring), xml => xml.Replace("<row r=\"3\"", $"<row hidden='{truth}'")));
        Assert.Equal("10 11", reading.Survey.Histories());
        Assert.Contains("1 hidden row", reading.Warning("hidden-rows"));
    }

    [Fact]
    public void OpenDocument_GivesItsValues_WithRepeatsAndMergesWrittenOut()
    {
        var book = Ods("""
            <t:table-row>
              <t:table-cell t:number-rows-spanned="2" o:value-type="date" o:date-value="2024-06-01">
                <x:p>1/6/24</x:p></t:table-cell>
              <t:table-cell o:value-type="float" o:value="7"><x:p>007</x:p></t:table-cell>
              <t:table-cell o:value-type="float" o:value="12.25"><x:p>12,3</x:p></t:table-cell>
              <t:table-cell o:value-type="time" o:time-value="PT21H30M00S"/>
              <t:table-cell t:number-columns-repeated="16000"/>
            </t:table-row>
            <t:table-row>
              <t:covered-table-cell/>
              <t:table-cell t:number-columns-repeated="2">
                <o:annotation><x:p>no</x:p></o:annotation><x:p>a<x:s/>b</x:p></t:table-cell>
              <t:table-cell t:formula="of:=1/0" o:value-type="float" o:value="0"><x:p>#DIV/0!</x:p></t:table-cell>
            </t:table-row>
            <t:table-row-group><t:table-row t:number-rows-repeated="2">
              <t:table-cell t:formula="of:=[.Z1]"/>
              <t:table-cell t:formula="of:=[.Z2]"><x:p/></t:table-cell>
              <t:table-cell o:value-type="boolean" o:boolean-value="true"><x:p>WAHR</x:p></t:table-cell>
            </t:table-row></t:table-row-group>
            <t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>
            """);
        Assert.Equal(
            ["2024-06-01|007|12.25|21:30:00", "2024-06-01|a b|a b|#DIV/0!", "#UNCALCULATED!||TRUE|", "#UNCALCULATED!||TRUE|"],
            Cells(book).Select(row => string.Join('|', row)));
    }

    [Fact]
    public void OpenDocument_IsReadLikeAnyWorkbook()
    {
        static string Cell(string text) => $"<t:table-cell><x:p>{text}</x:p></t:table-cell>";
        static string Line(string cells, string setting = "") =>
            $"<t:table-row {setting}>{string.Concat(cells.Split(',').Select(Cell))}</t:table-row>";
        var reading = Typed.Read(Ods(Line("y1,y2") + Line("1,0") + Line("1,1", "t:visibility='filter'")));
        Assert.Equal("10 11", reading.Survey.Histories());
        Assert.Contains("1 hidden row", reading.Warning("hidden-rows"));
    }

    private static List<string[]> Cells(byte[] book)
    {
        var grid = Assert.Single(Workbook.Read(book, null, "sheet", new ReadContext("typed", new()))).Grid;
        return [.. Enumerable.Range(0, grid.Rows).Select(grid.Cells)];
    }
}
