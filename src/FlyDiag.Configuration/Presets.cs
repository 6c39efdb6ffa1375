namespace FlyDiag.Configuration;

/// <summary>Subjects for known servers. Each is a file in the folder Presets.</summary>
internal static class Presets
{
    private const string Extension = ".toml";
    private const string Starter = "Starter";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(Presets)
            .Assembly.GetManifestResourceNames()
            .Select(name => name[..^Extension.Length])
            .Where(name => name != Starter)
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The comments that end every new configuration.</summary>
    public static string Explanation => TextOf(Starter);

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

    public static SubjectSettings SubjectOf(string name) =>
        ConfigReader.Parse(name + Extension, TextOf(name)).Subjects[0];
}
