using System.Text.RegularExpressions;
using FlyDiag.Results.Csv;

namespace FlyDiag.Results.Importing;

/// <summary>
/// What each column of a <c>-report.csv</c> is. A parameter's column has the parameter's name, which may be that of any
/// other column, so a name alone does not tell.
/// </summary>
internal sealed partial class BenchmarkDotNetColumns
{
    /// <summary>The job's columns end with this one, and the parameters follow.</summary>
    private const string LastOfJob = "WarmupCount";

    private const string Categories = "Categories";

    private static readonly string[] Descriptions = ["Namespace", "Type", "Method", "Job", "Runtime", Categories];

    private readonly CsvTable table;
    private readonly int lastOfJob;

    private BenchmarkDotNetColumns(CsvTable table, int mean) =>
        (this.table, Mean, lastOfJob) = (table, mean, Named(table, LastOfJob).FirstOrDefault(-1));

    public int Mean { get; }

    public int? Median => Statistic("Median");

    public int? Error => Statistic("Error");

    /// <summary>The columns of times, which all have the same decimal mark.</summary>
    public IEnumerable<int> Times => new[] { Mean, Median, Error, Statistic("StdDev") }.OfType<int>();

    public IEnumerable<int> Parameters =>
        Enumerable.Range(lastOfJob + 1, table.Header.Count - lastOfJob - 1).Except(Times).Where(IsParameter);

    /// <summary>Null for any other table.</summary>
    public static BenchmarkDotNetColumns? Of(CsvTable table)
    {
        // Without a unit, a mean is just another column of a table that has its own times.
        var hasOwnTimes = CsvResults.TimeColumns.Any(name => Named(table, name).Any());
        var mean = Named(table, "Mean")
            .Where(column => HoldsTimes(table, column))
            .LastOrDefault(hasOwnTimes ? -1 : Named(table, "Mean").LastOrDefault(-1));
        return mean >= 0 && Named(table, "Method").Any() ? new BenchmarkDotNetColumns(table, mean) : null;
    }

    /// <summary>A column that describes the benchmark or its job.</summary>
    public int? Description(string name) =>
        Named(table, name).FirstOrDefault(-1) is >= 0 and var column && (lastOfJob < 0 || column < lastOfJob)
            ? column
            : null;

    private int? Statistic(string name) =>
        Named(table, name)
            .Where(column => (column > Mean || lastOfJob < 0) && HoldsTimes(table, column))
            .Cast<int?>()
            .LastOrDefault();

    private bool IsParameter(int column)
    {
        var name = table.Header[column];
        if (name == Categories || Descriptions.Any(description => Description(description) == column))
        {
            return false;
        }

        // After the mean are further results, which must stay out of a name that is to be the same in every run.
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

    /// <summary>With or without a unit in the heading, as in "Mean [ns]".</summary>
    private static IEnumerable<int> Named(CsvTable table, string name) =>
        Enumerable
            .Range(0, table.Header.Count)
            .Where(column => CsvTable.KeyOf(table.Header[column].Split(" [")[0]) == CsvTable.KeyOf(name));

    [GeneratedRegex(@"\A[\p{L}_]\w*\z")]
    private static partial Regex Identifier();

    /// <summary>Those of BenchmarkDotNet's own headings that could be a parameter's name.</summary>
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
