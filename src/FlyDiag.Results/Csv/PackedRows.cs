using System.Collections;
using System.Runtime.InteropServices;

namespace FlyDiag.Results.Csv;

/// <summary>
/// A list of rows that keeps all of their cells in one buffer. An object for each row and cell would take many times
/// the size of the file.
/// </summary>
internal sealed class PackedRows : IReadOnlyList<CsvTable.Row>
{
    private readonly List<char> text = [];

    /// <summary>The offset of each cell in <c>text</c>, followed by the end of the last cell.</summary>
    private readonly List<int> cellStarts = [0];

    /// <summary>The index in <c>cellStarts</c> of each row's first cell, followed by the number of cells.</summary>
    private readonly List<int> firstCells = [0];
    private readonly List<int> lines = [];

    public PackedRows(IEnumerable<(int Line, string[] Cells)> rows)
    {
        foreach (var (line, cells) in rows)
        {
            foreach (var cell in cells)
            {
                text.AddRange(cell.AsSpan());
                cellStarts.Add(text.Count);
            }

            firstCells.Add(cellStarts.Count - 1);
            lines.Add(line);
        }
    }

    public int Count => lines.Count;

    public CsvTable.Row this[int index] => new(this, index, lines[index], firstCells[index + 1] - firstCells[index]);

    public string CellAt(int row, int column)
    {
        var cell = firstCells[row] + column;
        return new string(CollectionsMarshal.AsSpan(text)[cellStarts[cell]..cellStarts[cell + 1]]);
    }

    public IEnumerator<CsvTable.Row> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
