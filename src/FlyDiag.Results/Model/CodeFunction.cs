namespace FlyDiag.Results.Model;

/// <summary>Says whose code a function is.</summary>
internal enum CodeOrigin
{
    /// <summary>The function belongs to a dependency, to the compiler under an analyzer, or to the runtime.</summary>
    Library,

    /// <summary>The function belongs to the repository or package that is measured.</summary>
    Own,

    /// <summary>The function belongs to this tool, which only hosts the measured code.</summary>
    Harness,

    /// <summary>
    /// The frame is not a real function. It names the Roslyn analyzer that the frames below it work for.
    /// </summary>
    Analyzer,
}

/// <summary>A function that a counter or a profiler has seen. Its file and line are null without symbols.</summary>
internal sealed record CodeFunction(string Name, CodeOrigin Origin, string? File = null, int? Line = null)
{
    /// <summary>V8's profiler gives this name to every function that has none.</summary>
    public const string Anonymous = "(anonymous)";
}
