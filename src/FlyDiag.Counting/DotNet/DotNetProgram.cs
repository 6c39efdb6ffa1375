using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Input;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.DotNet;

/// <summary>The assembly that a subject's command starts, and the runtime that it gets.</summary>
/// <param name="Root">The folder of the <c>dotnet</c> program.</param>
/// <param name="Runtime">The name of the runtime's folder, which is its version.</param>
internal sealed record DotNetProgram(string Assembly, IReadOnlyList<string> Arguments, string Root, string Runtime)
{
    public const string Host = "dotnet";
    public const string Runtimes = "shared/Microsoft.NETCore.App";

    private const string Configuration = ".runtimeconfig.json";
    private const int OldestRuntime = 8;

    /// <summary>A launcher is a tenth of this. A larger program holds more than a path.</summary>
    private const int LargestLauncher = Limits.Megabyte;

    /// <summary>Null if the subject is not a .NET program.</summary>
    public static DotNetProgram? Of(Subject subject)
    {
        if (SubjectProgram.PathOf(subject) is not { } program)
        {
            return null;
        }

        var arguments = SubjectProgram.CommandOf(subject).Skip(1).ToList();
        if (Path.GetFileNameWithoutExtension(program) != Host)
        {
            return AssemblyBehind(program) is { } behind ? Of(behind, arguments, RootFor(subject), subject) : null;
        }

        return
            (arguments is ["exec", ..] ? arguments[1..] : arguments) is [var first, .. var rest]
            && first.EndsWith(".dll", StringComparison.OrdinalIgnoreCase)
            ? Of(Path.GetFullPath(first, subject.WorkingDirectory), rest, Path.GetDirectoryName(program)!, subject)
            : throw new CountingException(
                "its command does not name the assembly that runs; start it as 'dotnet SERVER.dll', or by its launcher"
            );
    }

    private static DotNetProgram Of(string assembly, List<string> arguments, string root, Subject subject)
    {
        assembly = File.Exists(assembly)
            ? File.ResolveLinkTarget(assembly, returnFinalTarget: true)?.FullName ?? assembly
            : throw new CountingException($"{assembly} does not exist");
        var options = OptionsOf(Path.ChangeExtension(assembly, Configuration));
        var wanted = VersionOf((string?)(options?["framework"] ?? options?["frameworks"]?[0])?["version"])
            ?? throw new CountingException("it brings its own copy of .NET; build it without --self-contained");
        var policy = SubjectProgram.VariableOf(subject, "DOTNET_ROLL_FORWARD") ?? (string?)options!["rollForward"];
        var installed = Directory
            .GetDirectories(Path.Combine(root, Runtimes))
            .Select(folder => (Name: Path.GetFileName(folder), Version: VersionOf(Path.GetFileName(folder))!))
            .Where(one => one.Version >= wanted)
            .OrderBy(one => one.Version)
            .ToList();
        if (installed.Count == 0)
        {
            throw new CountingException($"it needs .NET {wanted}, which is not in {root}");
        }

        var chosen = "LatestMajor".Equals(policy, StringComparison.OrdinalIgnoreCase)
            ? installed[^1]
            : installed.FindLast(one => one.Version.Major == installed[0].Version.Major);
        return chosen.Version.Major >= OldestRuntime
            ? new DotNetProgram(assembly, arguments, root, chosen.Name)
            : throw new CountingException(
                $"it runs on .NET {chosen.Name}, and counting needs {OldestRuntime} or later"
            );
    }

    private static JsonNode? OptionsOf(string path)
    {
        try
        {
            var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip };
            return JsonNode.Parse(File.ReadAllText(path), documentOptions: lenient)?["runtimeOptions"];
        }
        catch (Exception cause) when (cause is IOException or JsonException)
        {
            throw new CountingException($"{path} cannot be read: {cause.Message}", cause);
        }
    }

    private static Version? VersionOf(string? text) =>
        Version.TryParse(text?.Split('-')[0], out var version) ? version : null;

    /// <summary>An apphost, and so the launcher of a tool, holds the path from its folder to the assembly.</summary>
    private static string? AssemblyBehind(string program) =>
        new FileInfo(program).Length > LargestLauncher
            ? null
            : Encoding
                .UTF8.GetString(File.ReadAllBytes(program))
                .Split('\0', StringSplitOptions.RemoveEmptyEntries)
                .Where(text => text.EndsWith(".dll", StringComparison.Ordinal))
                .Select(text => Path.GetFullPath(text, Path.GetDirectoryName(program)!))
                .FirstOrDefault(path => File.Exists(Path.ChangeExtension(path, Configuration)));

    /// <summary>Where a launcher finds .NET: by its variable, or else where the harness found it.</summary>
    private static string RootFor(Subject subject) =>
        SubjectProgram.VariableOf(subject, "DOTNET_ROOT") is { } root && Directory.Exists(Path.Combine(root, Runtimes))
            ? root
            : Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());
}
