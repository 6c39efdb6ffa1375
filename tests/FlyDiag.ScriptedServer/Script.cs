using System.Globalization;

namespace FlyDiag.ScriptedServer;

/// <summary>The server's behaviour, as words and key=value pairs. "@FILE" stands for the words in that file.</summary>
internal sealed class Script(IEnumerable<string> arguments)
{
    private readonly Dictionary<string, string> values = arguments
        .SelectMany(word =>
            word.StartsWith('@')
                ? File.ReadAllText(word[1..]).Split((char[])null, StringSplitOptions.RemoveEmptyEntries)
                : [word]
        )
        .Select(word => word.Split('=', 2))
        .ToDictionary(pair => pair[0], pair => pair.ElementAtOrDefault(1) ?? "");

    public bool Has(string key) => values.ContainsKey(key);

    public string Text(string key) => values.GetValueOrDefault(key);

    public double Number(string key, double otherwise = 0) =>
        Has(key) ? double.Parse(values[key], CultureInfo.InvariantCulture) : otherwise;
}
