namespace FlyDiag.Configuration;

internal static class LanguageIds
{
    /// <summary>
    /// Returns the LSP language id that editors use for a file's extension, or null if the extension is not a common
    /// one.
    /// </summary>
    public static string? Of(string path) =>
        Path.GetExtension(path).TrimStart('.').ToLowerInvariant() switch
        {
            "py" or "pyi" => "python",
            "js" or "mjs" or "cjs" => "javascript",
            "jsx" => "javascriptreact",
            "ts" or "mts" or "cts" => "typescript",
            "tsx" => "typescriptreact",
            "c" or "h" => "c",
            "cc" or "cpp" or "cxx" or "hpp" => "cpp",
            "cs" => "csharp",
            "fs" => "fsharp",
            "kt" or "kts" => "kotlin",
            "rs" => "rust",
            "rb" => "ruby",
            "hs" => "haskell",
            "ex" or "exs" => "elixir",
            "sh" or "bash" => "shellscript",
            "yml" or "yaml" => "yaml",
            "md" => "markdown",
            ("go" or "java" or "scala" or "swift" or "dart" or "lua" or "zig" or "php" or "vue" or "svelte")
            and var extension => extension,
            ("css" or "scss" or "less" or "html" or "json" or "jsonc" or "xml" or "toml" or "sql") and var extension =>
                extension,
            _ => null,
        };
}
