using FlyDiag.Configuration;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Cli.Tests;

public sealed class ProjectFilesTests : IDisposable
{
    private const string Subject = """
        [[subject]]
        name = "checker"
        command = ["checker"]
        language = "python"
        project_files = { "conf/rules.json" = "{}" }

        """;

    private const string OwnFile = """
        [[file]]
        path = "app/main.py"
        root = "app"
        language = "python"
        line = 1
        insert = "{marker}"
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(OwnFile, null, "create")]
    [InlineData(OwnFile, "[]", "put that text into")]
    [InlineData(OwnFile, "{}\n", null)]
    [InlineData("", null, null)]
    public async Task Project_files_that_a_users_workspace_lacks_are_named(string file, string? onDisk, string? advice)
    {
        folder.Write("app/main.py", "pass\n");
        var rules = onDisk is null ? folder.PathOf("app/conf/rules.json") : folder.Write("app/conf/rules.json", onDisk);
        var request = new WorkloadRequest(ConfigReader.Read(folder.Write("flydiag.toml", Subject + file)));
        List<string> warnings = [];

        await request.ResolveAsync(warnings.Add, CancellationToken.None);

        Assert.Equal(advice is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains($"{advice} {rules}", warning, StringComparison.Ordinal));
    }
}
