using System.Text.RegularExpressions;
using CliWrap.Buffered;
using YamlDotNet.RepresentationModel;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// Plays a GitHub workflow on this machine. Each job gets a fresh clone and an empty cache, and runs its real shell
/// steps. The actions that move files are imitated, and those that install a runtime or publish are left out.
/// </summary>
/// <param name="toolCache">It stands for GitHub's cache, in which the installed tool outlives a job.</param>
internal sealed partial class WorkflowRunner(ScriptedProject origin, string toolCache) : IDisposable
{
    private readonly ScratchFolder artifacts = new();

    public bool HasLabel { get; set; }

    /// <summary>This is what the jobs of the last workflow wrote to their summaries.</summary>
    public string Summary { get; private set; }

    /// <summary>This is all that their steps printed.</summary>
    public string Log { get; private set; }

    public string PathOfArtifact(string name) => artifacts.PathOf(name);

    public void Dispose() => artifacts.Dispose();

    /// <summary>Gives the exit code of the first step that failed, or 0.</summary>
    public async Task<int> RunAsync(string name)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(origin.Folder.PathOf($".github/workflows/flydiag-{name}.yml"))));
        Array.ForEach(Directory.GetDirectories(artifacts.Root), folder => Directory.Delete(folder, recursive: true));
        (Summary, Log) = ("", "");
        List<int> codes = [];
        foreach (var job in ((YamlMappingNode)yaml.Documents[0].RootNode["jobs"]).Children.Values)
        {
            codes.Add(await RunJobAsync((YamlSequenceNode)job["steps"]));
        }

        return codes.Find(code => code != 0);
    }

    private static YamlNode Child(YamlMappingNode node, string key) =>
        node.Children.TryGetValue(key, out var child) ? child : null;

    private static void Copy(string from, string to)
    {
        foreach (var file in Directory.Exists(from) ? Directory.GetFiles(from, "*", SearchOption.AllDirectories) : [])
        {
            var target = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target));
            File.Copy(file, target, overwrite: true);
        }
    }

    private async Task<int> RunJobAsync(YamlSequenceNode steps)
    {
        using ScratchFolder workspace = new(),
            temp = new();
        var (summary, path, status) = (temp.Write("summary", ""), temp.Write("path", ""), 0);
        foreach (var step in steps.Cast<YamlMappingNode>())
        {
            var action = Text(step, "uses")?.Split('/', '@')[1];
            var with = (YamlMappingNode)Child(step, "with");
            if (status != 0 && Text(step, "if") != "always()")
            {
                continue;
            }

            switch (action)
            {
                case null:
                    status = await RunShellAsync(step);
                    break;
                case "checkout":
                    var depth = Text(with, "fetch-depth") is var given and not "0"
                        ? $"--depth={given}"
                        : "--no-single-branch";
                    await origin.GitAsync("clone", "--quiet", depth, $"file://{origin.Folder.Root}", workspace.Root);
                    break;
                case "cache":
                    Directory.CreateSymbolicLink(Text(with, "path"), toolCache);
                    break;
                case "upload-artifact":
                    Array.ForEach(Text(with, "path").Trim().Split('\n'), folder =>
                        Copy(folder, artifacts.PathOf($"uploaded/{Path.GetFileName(folder)}"))
                    );
                    break;
                case "download-artifact":
                    Copy(artifacts.PathOf("uploaded"), Text(with, "path"));
                    break;
                case "upload-pages-artifact":
                    Copy(Text(with, "path"), artifacts.PathOf("pages"));
                    break;
            }
        }

        Summary += File.ReadAllText(summary);
        return status;

        async Task<int> RunShellAsync(YamlMappingNode step)
        {
            Dictionary<string, string> variables = new()
            {
                ["RUNNER_TEMP"] = temp.Root,
                ["GITHUB_STEP_SUMMARY"] = summary,
                ["GITHUB_PATH"] = path,
                ["GITHUB_SHA"] = await origin.GitAsync("rev-parse", "HEAD"),
                ["FLYDIAG_CACHE"] = temp.PathOf("cache"),
                ["PATH"] = string.Join(':', File.ReadAllLines(path).Append(Environment.GetEnvironmentVariable("PATH"))),
            };
            var own = (YamlMappingNode)Child(step, "env") ?? [];
            own.Children.Keys.Select(key => $"{key}").ToList().ForEach(key => variables[key] = Text(own, key));
            var result = await workspace
                .Command("bash", ["-e", "-c", Text(step, "run")])
                .WithEnvironmentVariables(variables)
                .ExecuteBufferedAsync(System.Text.Encoding.UTF8);
            Log += result.StandardError + result.StandardOutput;
            return result.ExitCode;
        }

        string Text(YamlMappingNode node, string key) =>
            Child(node, key) is YamlScalarNode text
                ? Expression().Replace(text.Value, match => ValueOf(match.Groups[1].Value))
                : null;

        string ValueOf(string expression) =>
            expression switch
            {
                "runner.temp" => temp.Root,
                "matrix.shard" or "strategy.job-total" => "1",
                "contains(github.event.pull_request.labels.*.name, 'accept-slowdown')" => HasLabel ? "true" : "false",
                _ => throw new NotSupportedException(expression),
            };
    }

    [GeneratedRegex(@"\$\{\{ (.*?) \}\}")]
    private static partial Regex Expression();
}
