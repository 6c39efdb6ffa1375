using System.Text.RegularExpressions;
using FlyDiag.Results.Csv;

namespace FlyDiag.Results.Importing;

/// <summary>
/// Works out the role of each column of a BenchmarkDotNet <c>-report.csv</c>. The name alone is not enough, because a
/// parameter's column has the parameter's name, which may equal that of any other column.
/// </summary>
internal sealed partial class BenchmarkDotNetColumns
{
    /// <summary>The job's columns end with this column, and the parameters follow it.</summary>
    private const string LastJobColumnName = "WarmupCount";

    private const string Categories = "Categories";

    private static readonly string[] Descriptions = ["Namespace", "Type", "Method", "Job", "Runtime", Categories];

    private readonly CsvTable table;
    private readonly int lastJobColumn;

    private BenchmarkDotNetColumns(CsvTable table, int mean) =>
        (this.table, Mean, lastJobColumn) = (table, mean, ColumnsNamed(table, LastJobColumnName).FirstOrDefault(-1));

    public int Mean { get; }

    public int? Median => Statistic("Median");

    public int? Error => Statistic("Error");

    /// <summary>The columns of times, which all have the same decimal mark.</summary>
    public IEnumerable<int> Times => new[] { Mean, Median, Error, Statistic("StdDev") }.OfType<int>();

    public IEnumerable<int> Parameters =>
        Enumerable.Range(lastJobColumn + 1, table.Header.Count - lastJobColumn - 1).Except(Times).Where(IsParameter);

    /// <summary>Returns the table's columns, or null if the table is not a BenchmarkDotNet report.</summary>
    public static BenchmarkDotNetColumns? Of(CsvTable table)
    {
        // If the table has a time column such as total_ms, a "Mean" without a unit is just an ordinary column.
        var hasOwnTimes = CsvResults.TimeColumns.Any(name => ColumnsNamed(table, name).Any());
        var mean = ColumnsNamed(table, "Mean")
            .Where(column => HoldsTimes(table, column))
            .LastOrDefault(hasOwnTimes ? -1 : ColumnsNamed(table, "Mean").LastOrDefault(-1));
        return mean >= 0 && ColumnsNamed(table, "Method").Any() ? new BenchmarkDotNetColumns(table, mean) : null;
    }

    /// <summary>
    /// Returns the index of a column that describes the benchmark or its job, or null if there is none.
    /// </summary>
    public int? Description(string name) =>
        ColumnsNamed(table, name).FirstOrDefault(-1) is >= 0 and var column
        && (lastJobColumn < 0 || column < lastJobColumn)
            ? column
            : null;

    private int? Statistic(string name) =>
        ColumnsNamed(table, name)
            .Where(column => (column > Mean || lastJobColumn < 0) && HoldsTimes(table, column))
            .Cast<int?>()
            .LastOrDefault();

    private bool IsParameter(int column)
    {
        var name = table.Header[column];
        if (name == Categories || Descriptions.Any(description => Description(description) == column))
        {
            return false;
        }

        // Further results may follow the mean. They must not become part of the case's name, which has to be the same
        // in every run.
        return column < Mean
            || (
                Identifier().IsMatch(name)
                && !KnownResult().IsMatch(name)
                && !table.Rows.Any(row => Quantity().IsMatch(row[column] ?? ""))
            );
    }

    private static bool HoldsTimes(CsvTable table, int column) =>
        table.Header[column].EndsWith(']')
        || table.Rows.All(row => row[column] == "NA")
        || table.Rows.Any(row => Time().IsMatch(row[column] ?? ""));

    /// <summary>Returns the columns with this name, with or without a unit in the heading, as in "Mean [ns]".</summary>
    private static IEnumerable<int> ColumnsNamed(CsvTable table, string name) =>
        Enumerable
            .Range(0, table.Header.Count)
            .Where(column => CsvTable.KeyOf(table.Header[column].Split(" [")[0]) == CsvTable.KeyOf(name));

    [GeneratedRegex(@"\A[\p{L}_]\w*\z")]
    private static partial Regex Identifier();

    /// <summary>
    /// Matches the headings of BenchmarkDotNet's own results that could be mistaken for a parameter's name.
    /// </summary>
    [GeneratedRegex(
        @"\A(Error|Std(Dev|Err|Error)|Min|Max|Median|[PQ]\d+|Skewness|Kurtosis|MValue|Iterations|(Ratio|Scaled)(SD)?"
            + @"|Rank|Place|Baseline|IsBaseline|LogicalGroup|Gen\d|Allocated|Exceptions)\z"
    )]
    private static partial Regex KnownResult();

    [GeneratedRegex(@"\A[0-9][0-9.,]* ?(%|\p{L}+/\p{L}+|[KMG]?B|[nuµμm]?s)\z")]
    private static partial Regex Quantity();

    [GeneratedRegex(@"[0-9]\s*[nuµμm]?s\z")]
    private static partial Regex Time();
}
