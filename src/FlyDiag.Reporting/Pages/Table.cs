namespace FlyDiag.Reporting.Pages;

/// <param name="Note">Smaller text after the main one, such as an interval.</param>
/// <param name="Class">A class of page.css.</param>
/// <param name="Swatch">A subject's colour.</param>
internal sealed record Cell(string? Text, string? Note = null, string? Class = null, string? Swatch = null)
{
    /// <summary>
    /// Only a long name may wrap: the browser would break short ones too, to spare the other columns.
    /// </summary>
    public static Cell Name(string? text) => new(text, Class: text?.Length > 36 ? "name" : null);

    public static Cell Number(string? text, string? note = null) => new(text, note, "number");
}

/// <summary>A table as the commit page's template draws it.</summary>
/// <param name="Folded">Closed until the reader opens it.</param>
internal sealed record Table(
    string Caption,
    bool Folded,
    IReadOnlyList<Cell> Headings,
    IReadOnlyList<IReadOnlyList<Cell>> Rows
)
{
    /// <summary>Leaves out the columns that no row fills.</summary>
    public static Table Of<T>(
        string caption,
        bool folded,
        IEnumerable<T> items,
        params IEnumerable<(string Heading, Func<T, Cell> Cell)> columns
    )
    {
        var rows = items.ToList();
        var filled = columns
            .Select(column => (column.Heading, Cells: rows.ConvertAll(item => column.Cell(item))))
            .Where(column => column.Cells.Any(cell => !string.IsNullOrEmpty(cell.Text)))
            .ToList();
        return new Table(
            caption,
            folded,
            filled.ConvertAll(column => new Cell(
                column.Heading,
                Class: column.Cells.Any(cell => cell.Class == "number") ? "number" : null
            )),
            [.. rows.Select((_, row) => filled.ConvertAll(column => column.Cells[row]))]
        );
    }
}
