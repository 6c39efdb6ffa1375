namespace FlyDiag.Input;

/// <summary>
/// The sizes above which input is rejected. Each is far above real use, and well below what would exhaust memory or the
/// stack.
/// </summary>
public static class Limits
{
    public const int Megabyte = 1024 * 1024;

    /// <summary>The limit for a source file, which is about eight times the size of the largest corpus file.</summary>
    public const int SourceFileBytes = 16 * Megabyte;

    public const int ConfigurationBytes = 1 * Megabyte;

    /// <summary>
    /// The limit for stored run files, and for the CSV and JSON files that <c>detect</c> and <c>import</c> read.
    /// </summary>
    public const int DataFileBytes = 128 * Megabyte;

    /// <summary>
    /// The limit for an LSP message, which has room for the largest source file with every character escaped.
    /// </summary>
    public const int LspMessageBytes = 128 * Megabyte;
}
