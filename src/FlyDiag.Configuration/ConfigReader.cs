using FlyDiag.Highlighting;
using FlyDiag.Input;
using FlyDiag.Measuring;

namespace FlyDiag.Configuration;

internal static class ConfigReader
{
    private static readonly string[] TopKeys = ["subject", "file", "accepted", "benchmarks"];
    private static readonly string[] FileKeys = ["path", "language", "line", "insert", "root"];

    private static readonly string[] SubjectKeys =
    [
        "name",
        "language",
        "command",
        "build",
        "timeout",
        "startup_timeout",
        "quiet",
        "warmup",
        "diagnostics",
        "env",
        "initialization_options",
        "settings",
        "project_files",
        "prepare",
        "pipeline",
        "project",
        "analyzers",
    ];

    /// <param name="path">Null for flydiag.toml, if there is one.</param>
    public static Config Read(string? path)
    {
        var config = new Config(Path.GetFullPath(path ?? Config.DefaultName));
        if (path is null && !File.Exists(config.Path))
        {
            return config;
        }

        path ??= Config.DefaultName;
        var top = new TomlSection(
            path,
            "the top level",
            new TomlTree(path).Parse(TextFile.Read(path, Limits.ConfigurationBytes)),
            TopKeys
        );
        return config with
        {
            Subjects = Distinct(
                top.Sections("subject", SubjectKeys),
                "name",
                section => ReadSubject(section, config.Directory),
                subject => subject.Name
            ),
            Files = Distinct(
                top.Sections("file", FileKeys),
                "path",
                section => ReadFile(section, config.Directory),
                file => file.Name
            ),
            Accepted = top.Texts("accepted") ?? [],
            Benchmarks = ExistingFile(top, "benchmarks", config.Directory),
        };
    }

    private static SubjectSettings ReadSubject(TomlSection section, string directory)
    {
        var name = section.Text("name") ?? throw section.Missing("name");
        var pipeline = section.Choice("pipeline", Pipeline.Names);
        var basis = pipeline is null ? ReadCommand(section, name) : ReadPipeline(section, pipeline, directory);
        var timeout = section.Seconds("timeout") ?? basis.Times.Timeout;
        var environment = section.TextTable("env");
        foreach (var (variable, value) in basis.Environment)
        {
            environment.TryAdd(variable, value);
        }

        return basis with
        {
            Name = name,
            Build = section.Text("build"),
            Prepare = section.Text("prepare"),
            Environment = environment,
            InitializationOptions = section.Json("initialization_options"),
            Settings = section.Json("settings"),
            ProjectFiles = ReadProjectFiles(section, directory),
            Diagnostics = Enum.Parse<DiagnosticsMode>(
                section.Choice("diagnostics", ["auto", "push", "pull"]) ?? "auto",
                ignoreCase: true
            ),
            Times = new SubjectTimes
            {
                Timeout = timeout,
                StartupTimeout = section.Seconds("startup_timeout") ?? 2 * timeout,
                Quiet = section.Seconds("quiet") ?? basis.Times.Quiet,
                WarmupWindow = section.Seconds("warmup") ?? basis.Times.WarmupWindow,
            },
        };
    }

    private static SubjectSettings ReadCommand(TomlSection section, string name)
    {
        RefuseAny(section, ["project", "analyzers"], "needs a built-in 'pipeline' instead of a 'command'");
        var command = section.Texts("command") ?? throw section.Missing("command");
        return new SubjectSettings
        {
            Name = name,
            Language = section.Text("language") ?? throw section.Missing("language"),
            Command = command is [{ Length: > 0 }, ..]
                ? command
                : throw section.Mistake("command", "'command' must begin with a program"),
        };
    }

    private static SubjectSettings ReadPipeline(TomlSection section, string pipeline, string directory)
    {
        RefuseAny(section, ["command"], "cannot stand beside 'pipeline'; a subject has one or the other");
        var language = section.Choice("language", [BuiltInSubjects.CSharp, BuiltInSubjects.Kotlin])
            ?? BuiltInSubjects.CSharp;
        RefuseAny(section, language == BuiltInSubjects.CSharp ? [] : ["project", "analyzers"], "is for C# only");
        return BuiltInSubjects.Of(language, pipeline) with
        {
            Project = ExistingFile(section, "project", directory),
            Analyzers = section.Texts("analyzers") ?? [],
        };
    }

    /// <summary>Either a table of names and texts, or a list of files to copy.</summary>
    private static SortedDictionary<string, string> ReadProjectFiles(TomlSection section, string directory)
    {
        const string key = "project_files";
        var files = section.IsTable(key)
            ? section.TextTable(key)
            : new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var path in section.IsTable(key) ? [] : section.Texts(key) ?? [])
        {
            files[Path.GetFileName(path)] = ReadText(section, key, Path.GetFullPath(path, directory));
        }

        return
            files.Keys.FirstOrDefault(name =>
                Path.IsPathRooted(name) || name.Split('/', '\\').Any(part => part is ".." or "")
            )
                is { } outside
            ? throw section.Mistake(key, $"'{outside}' must be a file's path inside the workspace")
            : files;
    }

    private static UserFile ReadFile(TomlSection section, string directory)
    {
        var name = section.Text("path") ?? throw section.Missing("path");
        var path = Path.GetFullPath(name, directory);
        var document = new Document(
            section.Text("language") ?? throw section.Missing("language"),
            path,
            ReadText(section, "path", path),
            section.LineNumber("line") ?? throw section.Missing("line"),
            section.Text("insert") ?? throw section.Missing("insert")
        );
        if (document.EditLine > document.LineCount + 1)
        {
            throw section.Mistake("line", $"'line' is {document.EditLine}, but {name} has {document.LineCount} lines");
        }

        if (!document.Insert.Contains(Document.MarkerPlaceholder, StringComparison.Ordinal))
        {
            throw section.Mistake(
                "insert",
                $"'insert' must hold {Document.MarkerPlaceholder}, which becomes each sample's undefined name"
            );
        }

        var root = section.Text("root") is { } given
            ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(given, directory))
            : ProjectRoot.Of(path, directory);
        return Directory.Exists(root)
            ? new UserFile(name.Replace('\\', '/'), document, root)
            : throw section.Mistake("root", $"{root}: no such folder");
    }

    private static string ReadText(TomlSection section, string key, string path)
    {
        try
        {
            return TextFile.Read(path, Limits.SourceFileBytes);
        }
        catch (InputException failure)
        {
            throw section.Mistake(key, failure.Message);
        }
    }

    private static string? ExistingFile(TomlSection section, string key, string directory) =>
        section.Text(key) is not { } given ? null
        : Path.GetFullPath(given, directory) is var path && File.Exists(path) ? path
        : throw section.Mistake(key, $"{path}: no such file");

    private static void RefuseAny(TomlSection section, string[] keys, string reason)
    {
        if (keys.FirstOrDefault(section.Has) is { } key)
        {
            throw section.Mistake(key, $"'{key}' {reason}");
        }
    }

    private static List<T> Distinct<T>(
        IEnumerable<TomlSection> sections,
        string key,
        Func<TomlSection, T> read,
        Func<T, string> nameOf
    )
    {
        HashSet<string> seen = [];
        return
        [
            .. sections.Select(section =>
                read(section) is var item && seen.Add(nameOf(item))
                    ? item
                    : throw section.Mistake(key, $"the {key} '{nameOf(item)}' is used twice")
            ),
        ];
    }
}
