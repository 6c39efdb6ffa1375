using System.Text;
using System.Text.Json;
using CliWrap;
using CliWrap.Buffered;

namespace FlyDiag.Cli.Tests;

public sealed class HighlightCommandTests : IDisposable
{
    private const string Source = "class Café\r\n{\r\n    void Run() { _ = \"€\"; int déjà; }\r\n}\r\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("utf-16", "😀", 32)]
    [InlineData("windows-1252", "€", 31)]
    public async Task A_file_is_read_as_it_was_saved_and_columns_count_utf16_units(
        string encodingName,
        string symbol,
        int column
    )
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(encodingName)
            ?? Encoding.GetEncoding(encodingName);
        File.WriteAllText(
            folder.PathOf("mon café.cs"),
            Source.Replace("€", symbol, StringComparison.Ordinal),
            encoding
        );

        var result = await folder.FlydiagAsync("highlight", "mon café.cs", "--json");

        Assert.Equal(0, result.ExitCode);
        var line = JsonDocument.Parse(result.StandardOutput).RootElement;
        Assert.Equal(
            ["ms", "id", "severity", "line", "column", "message", "fixes"],
            line.EnumerateObject().Select(member => member.Name)
        );
        Assert.Equal(
            [
                "CS0168",
                "warning",
                "3",
                $"{column}",
                "The variable 'déjà' is declared but never used",
                "[\"Remove unused variable\"]",
            ],
            line.EnumerateObject().Skip(1).Select(member => member.Value.ToString())
        );
    }

    [Theory]
    [InlineData("highlight Missing.cs", "Missing.cs: no such file")]
    [InlineData("highlight notes.txt", "notes.txt: not a .cs")]
    [InlineData("highlight Deep.cs", "Deep.cs:1: nested deeper than the limit")]
    [InlineData("highlight Deep.cs --pipeline fastest", "unknown pipeline 'fastest'")]
    [InlineData("serve --stdio --project Missing.csproj", "Missing.csproj: no such project file")]
    [InlineData("serve --analyzer notes.txt", "notes.txt: cannot be loaded as an analyzer")]
    public async Task Bad_input_gets_one_line_and_exit_2(string arguments, string cause)
    {
        folder.Write("notes.txt", "text");
        folder.Write("Deep.cs", $"class C {{ int F() => {new string('(', 1_000_000)}");

        var result = await folder.FlydiagAsync(arguments.Split(' '));

        Assert.Equal((2, ""), (result.ExitCode, result.StandardOutput));
        Assert.Contains(cause, Assert.Single(result.StandardError.TrimEnd().Split('\n')), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Content-Length: 30\r\n\r\n{\"id\":1,\"method\":\"initialize\"}", 1, "flydiagPassEnd")]
    [InlineData("Content-Length: 99999999999\r\n\r\n", 2, "larger than the limit")]
    public async Task The_server_ends_with_its_input(string input, int exitCode, string output)
    {
        var result = await folder
            .Command("dotnet", ScratchFolder.FlydiagAssembly, "serve")
            .WithStandardInputPipe(PipeSource.FromString(input))
            .ExecuteBufferedAsync();
        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(output, result.StandardOutput + result.StandardError, StringComparison.Ordinal);
    }
}
