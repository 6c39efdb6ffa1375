namespace FlyDiag.Cli.Tests;

public sealed class ExistingErrorsTests : IDisposable
{
    private const string Warning = "sample.py has 10 errors before the edit, such as \"'missing_one' is undefined\"";

    private static readonly string[] Briefly = ["--filter", ScriptedProject.EditCase, "--threshold", "30%"];

    private readonly ScriptedProject project = new();

    public void Dispose() => project.Dispose();

    [Theory]
    [InlineData(9, false)]
    [InlineData(10, true)]
    public async Task A_run_warns_of_a_file_with_many_errors(int errors, bool warns)
    {
        WriteSample(errors);
        project.Folder.Write("script.txt", ScriptedProject.Taking(2));

        var result = await project.Folder.FlydiagAsync(["run", "--filter", ScriptedProject.EditCase, "--rounds", "2"]);

        Assert.True(result.IsSuccess, result.StandardError);
        Assert.Equal(warns, result.StandardOutput.Contains("errors before the edit", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_comparison_warns_too()
    {
        WriteSample(errors: 10);
        await project.CommitAsync(ScriptedProject.Taking(2));
        await project.CommitAsync(ScriptedProject.Taking(3));

        var result = await project.Folder.FlydiagAsync(["compare", "HEAD^", "HEAD", .. Briefly]);

        Assert.Contains($"mine: {Warning}", result.StandardOutput, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Init_warns_once()
    {
        WriteSample(errors: 10);
        var server = Scripted.Command(ScriptedProject.Taking(2).Split(' '));

        var result = await project.Folder.FlydiagAsync(["init", "sample.py", "--config", "new.toml", "--", .. server]);

        Assert.True(result.IsSuccess, result.StandardError);
        Assert.Single(result.StandardError.Split('\n'), line => line.Contains(Warning, StringComparison.Ordinal));
    }

    /// <summary>The scripted document has one error of its own.</summary>
    private void WriteSample(int errors) =>
        project.Folder.Write(
            "sample.py",
            Scripted.Document + string.Concat(Enumerable.Repeat("missing_too()\n", errors - 1))
        );
}
