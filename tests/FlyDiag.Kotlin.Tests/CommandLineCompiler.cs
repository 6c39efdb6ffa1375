using System.Globalization;
using System.Text.RegularExpressions;

namespace FlyDiag.Kotlin.Tests;

internal static partial class CommandLineCompiler
{
    /// <summary>Compiles all the samples in one go. Of each message, only the first line is kept.</summary>
    public static async Task<ILookup<string, Shown>> CompileAsync(Dictionary<string, Sample> samples)
    {
        using var sources = new ScratchFolder();
        return await CompileAsync([.. samples.Select(sample => sources.Write($"{sample.Key}.kt", sample.Value.Text))]);
    }

    /// <summary>Gives the diagnostics by the name of their file, without its extension.</summary>
    public static async Task<ILookup<string, Shown>> CompileAsync(params string[] arguments)
    {
        await KotlinTools.RequireAsync();
        using var folder = new ScratchFolder();
        folder.Environment["LC_ALL"] = "C.UTF-8";
        var command = (await Jdk.FindAsync(default)).Command(
            "java",
            [
                "-XX:TieredStopAtLevel=1",
                "-jar",
                await KotlinCompiler.JarAsync(_ => { }, default),
                "-language-version",
                "1.9",
                "-Xreport-all-warnings",
                "-Xrender-internal-diagnostic-names",
                .. arguments,
            ]
        );
        var result = await folder.RunAsync(command[0], command[1..]);
        return Report()
            .Matches(result.StandardError)
            .ToLookup(
                match => match.Groups["file"].Value,
                match => new Shown(
                    int.Parse(match.Groups["line"].Value, CultureInfo.InvariantCulture),
                    int.Parse(match.Groups["column"].Value, CultureInfo.InvariantCulture),
                    match.Groups["id"].Success ? match.Groups["id"].Value : "SYNTAX",
                    match.Groups["severity"].Value == "error",
                    match.Groups["message"].Value
                )
            );
    }

    [GeneratedRegex(
        @"(?<file>\w+)\.kt:(?<line>\d+):(?<column>\d+): (?<severity>\w+): (?:\[(?<id>\w+)\] )?(?<message>[^\r\n]*)"
    )]
    private static partial Regex Report();
}
