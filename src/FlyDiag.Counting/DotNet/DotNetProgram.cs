using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Counting.Subjects;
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

    /// <summary>The host of a self-contained single file has the runtime in it, and is about 12 MB.</summary>
    private const int LargestHost = 32 * Limits.Megabyte;

    private static readonly byte[] BundleSignature = Convert.FromHexString(
        "8B1202B96A612038727B930214D7A03213F5B9E6EFAE3318EE3B2DCE24B36AAE"
    );

    /// <summary>The apphost that the command starts, if it lies beside the assembly.</summary>
    public string? Launcher { get; private init; }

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
            if (AssemblyBehind(program) is not { } behind)
            {
                return null;
            }

            var launched = Of(behind, arguments, RootFor(subject), subject);
            var isBeside = Path.GetDirectoryName(program) == Path.GetDirectoryName(launched.Assembly);
            return launched with { Launcher = isBeside ? program : null };
        }

        return
            (arguments is ["exec", ..] ? arguments[1..] : arguments) is [var first, .. var rest]
            && first.EndsWith(".dll", StringComparison.OrdinalIgnoreCase)
            ? Of(Path.GetFullPath(first, subject.WorkingDirectory), rest, Path.GetDirectoryName(program)!, subject)
            : throw new CountingException(
                "its command does not name the assembly that runs; start it as 'dotnet SERVER.dll', or by its launcher"
            );
    }

    /// <summary>Says what to change if the command starts .NET in a way that hides the assemblies; else null.</summary>
    public static string? WhyHidden(Subject subject)
    {
        var started = StartedPrograms.Of(subject);
        var files = started.Select(program => program.File).OfType<string>().ToList();
        if (files.Exists(IsSingleFile))
        {
            return "it is a single-file .NET program, whose assemblies cannot be rewritten; "
                + "build it without PublishSingleFile and --self-contained";
        }

        return
            started.Exists(program => program.IsCalled(Host)) || files.Exists(file => AssemblyBehind(file) is not null)
            ? "a script starts its .NET program, which hides the assembly that runs; set 'command' to "
                + "[\"dotnet\", \"SERVER.dll\"], and put the script's variables in 'env'"
            : null;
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
                .UTF8.GetString(StartedPrograms.StartOf(program, LargestLauncher))
                .Split('\0', StringSplitOptions.RemoveEmptyEntries)
                .Where(text => text.EndsWith(".dll", StringComparison.Ordinal))
                .Select(text => Path.GetFullPath(text, Path.GetDirectoryName(program)!))
                .FirstOrDefault(path => File.Exists(Path.ChangeExtension(path, Configuration)));

    /// <summary>
    /// Every apphost holds a fixed signature, after the offset of its bundle, which is 0 if it has none.
    /// </summary>
    private static bool IsSingleFile(string program)
    {
        var start = StartedPrograms.StartOf(program, LargestHost);
        var signature = start.AsSpan().IndexOf(BundleSignature);
        return signature >= sizeof(long) && BitConverter.ToInt64(start, signature - sizeof(long)) != 0;
    }

    /// <summary>Where a launcher finds .NET: by its variable, or else where the harness found it.</summary>
    private static string RootFor(Subject subject) =>
        SubjectProgram.VariableOf(subject, "DOTNET_ROOT") is { } root && Directory.Exists(Path.Combine(root, Runtimes))
            ? root
            : Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());
}
