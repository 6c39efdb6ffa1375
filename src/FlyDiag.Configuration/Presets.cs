namespace FlyDiag.Configuration;

/// <summary>Subjects for known servers. Each is a file in the folder Presets.</summary>
internal static class Presets
{
    private const string Extension = ".toml";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(Presets)
            .Assembly.GetManifestResourceNames()
            .Select(name => name[..^Extension.Length])
            .Order(StringComparer.Ordinal),
    ];

    public static string TextOf(string name)
    {
        using var reader = new StreamReader(typeof(Presets).Assembly.GetManifestResourceStream(name + Extension)!);
        return reader.ReadToEnd();
    }

    /// <summary>
    /// The preset whose program a command starts, perhaps by a path or through a launcher such as npx.
    /// </summary>
    public static string? For(IReadOnlyList<string> command)
    {
        var programs = command.Take(3).Select(Path.GetFileNameWithoutExtension).ToList();
        return Names.FirstOrDefault(name => programs.Contains(SubjectOf(name).Command![0]));
    }

    /// <summary>Gives the command that installs a preset's server, or null if the system's packages have it.</summary>
    public static string? InstallCommandOf(string name) =>
        TextOf(name).Split('\n')[0]["# ".Length..] is var line && !line.EndsWith('.') ? line : null;

    public static SubjectSettings SubjectOf(string name) =>
        ConfigReader.Parse(name + Extension, TextOf(name)).Subjects[0];
}
