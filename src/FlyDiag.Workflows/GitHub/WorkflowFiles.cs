using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.GitHub;

/// <summary>Fills in the templates of the two GitHub workflows for one repository's subjects.</summary>
/// <param name="source">
/// Where the workflows get the tool from. It is null in FlyDiag.Bench's own repository, whose checkout is the tool.
/// </param>
internal sealed partial class WorkflowFiles(Config config, Workload nightly, string root, ToolSource? source)
{
    public const string Label = "accept-slowdown";
    public const string HistoryBranch = "flydiag-history";

    /// <summary>One machine measures about this many results of the full preset in half an hour.</summary>
    private const int ResultsPerShard = 30;

    private const int MostShards = 8;

    private static readonly JsonSerializerOptions Quoting = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public RunnerSetup Runner { get; } =
        new([.. nightly.Entries.Select(entry => entry.Subject).DistinctBy(subject => subject.Name)], root);

    private int Shards
    {
        get
        {
            var needed = (int)Math.Ceiling((double)nightly.Entries.Count() / ResultsPerShard);
            return Math.Min(Math.Min(needed, MostShards), nightly.Entries.DistinctBy(entry => entry.Case.Name).Count());
        }
    }

    /// <summary>
    /// Quotes a text as a YAML string. A text that holds a GitHub expression is rejected, since GitHub would evaluate
    /// the expression even inside a string.
    /// </summary>
    public static string Quote(string text) =>
        text.Contains("${{", StringComparison.Ordinal)
            ? throw new InputException(
                $"'{text}' cannot be used in a workflow, since GitHub would take it for an expression"
            )
            : JsonSerializer.Serialize(text, Quoting);

    /// <summary>Returns each file's text, keyed by the file's path.</summary>
    public Dictionary<string, string> All()
    {
        var configPath = Path.GetRelativePath(root, config.Path).Replace('\\', '/');
        if (!PlainPath().IsMatch(configPath) || configPath.StartsWith("..", StringComparison.Ordinal))
        {
            throw new InputException(
                $"a workflow cannot name {config.Path}; give the configuration a plain path within the repository"
            );
        }

        var configFlag = configPath == Config.DefaultName ? "" : $" --config {configPath}";

        // A gate on a metric that cannot be read fails the night. So first_work gates only if all subjects are built-in
        // pipelines, for which the .NET and JVM counters report the work up to the first diagnostic.
        var gates = nightly.Entries.All(entry => entry.Subject.Pipeline is not null) ? "work,first_work" : "work";
        Dictionary<string, string> values = new()
        {
            ["LABEL"] = Label,
            ["HISTORY"] = HistoryBranch,
            ["FLYDIAG"] = source is null ? "./run-bench.sh" : "flydiag",
            ["SOURCE"] = Quote(source?.Address ?? ""),
            ["COMMIT"] = source?.Commit ?? "",
            ["SHARDS"] = string.Join(", ", Enumerable.Range(1, Shards)),
            ["RUNTIMES"] = Runner.Steps(),
            ["COMPARE"] = configFlag + (Runner.IsCounted ? " --measure work" : ""),
            ["NIGHTLY"] = configFlag + (Runner.IsCounted ? $" --gate {gates}" : ""),
        };
        values["INSTALL"] = source is null ? "" : Fill("install.yml", values).TrimEnd();
        values["RESTORE"] = Fill("restore.yml", values).TrimEnd();
        return ((string[])["pull-request.yml", "nightly.yml"]).ToDictionary(
            name => Path.Combine(root, ".github", "workflows", $"flydiag-{name}"),
            name => Fill(name, values).Replace("\n\n      - ", "\n      - ", StringComparison.Ordinal)
        );
    }

    private static string Fill(string template, Dictionary<string, string> values)
    {
        using var reader = new StreamReader(typeof(WorkflowFiles).Assembly.GetManifestResourceStream(template)!);
        return Placeholder().Replace(reader.ReadToEnd(), match => values[match.Groups[1].Value]);
    }

    [GeneratedRegex("@([A-Z]+)@")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"\A[\w./-]+\z")]
    private static partial Regex PlainPath();
}
