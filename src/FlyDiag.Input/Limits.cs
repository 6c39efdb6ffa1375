namespace FlyDiag.Input;

/// <summary>
/// Sizes past which input is refused. Each is far above real use and well below what exhausts memory or the stack.
/// </summary>
public static class Limits
{
    public const int Megabyte = 1024 * 1024;

    /// <summary>About eight times the largest corpus file.</summary>
    public const int SourceFileBytes = 16 * Megabyte;

    public const int ConfigurationBytes = 1 * Megabyte;

    /// <summary>CSV and JSON read by <c>detect</c> and <c>import</c>, and stored run files.</summary>
    public const int DataFileBytes = 128 * Megabyte;

    /// <summary>Holds the largest source file with every character escaped.</summary>
    public const int LspMessageBytes = 128 * Megabyte;
}
