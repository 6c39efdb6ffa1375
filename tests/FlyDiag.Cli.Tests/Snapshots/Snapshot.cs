using System.Globalization;
using System.Text.RegularExpressions;
using DiffEngine;
using Spectre.Console;
using VerifyTests;

namespace FlyDiag.Cli.Tests.Snapshots;

/// <summary>This class catches what is printed, and compares it with the verified files of this folder.</summary>
internal static partial class Snapshot
{
    private static readonly Lock StandardOutput = new();

    static Snapshot()
    {
        DiffRunner.Disabled = true;
        VerifierSettings.UseUtf8NoBom();

        // A checkout in a folder such as /src would otherwise have text replaced that is no path of this machine.
        VerifierSettings.DontScrubSolutionDirectory();
        VerifierSettings.DontScrubProjectDirectory();
        VerifierSettings.DontScrubUserProfile();
    }

    public static string Fixture(string path) => Checkout.PathOf($"tests/FlyDiag.Results.Tests/Fixtures/{path}");

    public static Task MatchAsync(string name, string text = null, string markdown = null, string json = null)
    {
        (string Extension, string Content)[] forms = [("txt", text), ("md", markdown), ("json", json)];
        return Verify(
                forms
                    .Where(one => one.Content is not null)
                    .Select(one => new Target(one.Extension, Rounded(one.Content)))
            )
            .UseFileName(name);
    }

    /// <summary>The console is as plain and as wide as the one that the tool makes for a pipe.</summary>
    public static string Drawn(Action<IAnsiConsole> print)
    {
        using var text = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Interactive = InteractionSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = 400;
        print(console);
        return text.ToString();
    }

    /// <summary>The process has one stdout and one stderr, so the tests that catch them take turns.</summary>
    public static string Printed(Action print, bool withErrors = true)
    {
        lock (StandardOutput)
        {
            using StringWriter output = new(),
                errors = new();
            var (usualOutput, usualErrors) = (Console.Out, Console.Error);
            Console.SetOut(output);
            Console.SetError(errors);
            try
            {
                print();
            }
            finally
            {
                Console.SetOut(usualOutput);
                Console.SetError(usualErrors);
            }

            return Streams(output.ToString(), withErrors ? errors.ToString() : "");
        }
    }

    public static string Streams(string output, string errors) =>
        errors.Length == 0 ? output : $"{output}[stderr]\n{errors}";

    /// <summary>The last bits of a logarithm depend on the platform, so a long fraction keeps twelve digits.</summary>
    private static string Rounded(string text) =>
        LongFraction()
            .Replace(text, number =>
                double.Parse(number.Value, CultureInfo.InvariantCulture).ToString("G12", CultureInfo.InvariantCulture)
            );

    [GeneratedRegex(@"\d+\.\d{9,}(E[-+]\d+)?")]
    private static partial Regex LongFraction();
}
