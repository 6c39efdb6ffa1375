using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>A borderless table whose cells are plain text, never markup.</summary>
internal sealed class TextTable
{
    private readonly Table table = new Table().Border(TableBorder.None);

    public TextTable(params string[] headings) =>
        table.AddColumns([
            .. headings.Select(heading =>
                new TableColumn(new Text(heading, new Style(decoration: Decoration.Bold))).PadRight(2)
            ),
        ]);

    public void Add(Color? colour, params string[] cells) =>
        table.AddRow(cells.Select(cell => new Text(Terminal.OneLine(cell), new Style(colour))));

    public void Print(IAnsiConsole console) => console.Write(table);
}
