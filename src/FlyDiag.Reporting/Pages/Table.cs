namespace FlyDiag.Reporting.Pages;

/// <summary>One cell of a table on a page.</summary>
/// <param name="Note">Smaller text after the main one, such as an interval.</param>
/// <param name="Class">A class of page.css.</param>
/// <param name="Swatch">The colour of a small square before the text, which identifies a subject.</param>
internal sealed record Cell(string? Text, string? Note = null, string? Class = null, string? Swatch = null)
{
    /// <summary>
    /// Returns a cell for a name. Only a long name may wrap, because the browser would otherwise break short ones too,
    /// to make room for the other columns.
    /// </summary>
    public static Cell Name(string? text) => new(text, Class: text?.Length > 36 ? "name" : null);

    public static Cell Number(string? text, string? note = null) => new(text, note, "number");
}

/// <summary>A table as the commit page's template draws it.</summary>
/// <param name="Folded">Whether the table is collapsed until the reader opens it.</param>
internal sealed record Table(
    string Caption,
    bool Folded,
    IReadOnlyList<Cell> Headings,
    IReadOnlyList<IReadOnlyList<Cell>> Rows
)
{
    /// <summary>
    /// Builds a table with a row for each item, and leaves out the columns that are empty in every row.
    /// </summary>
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
