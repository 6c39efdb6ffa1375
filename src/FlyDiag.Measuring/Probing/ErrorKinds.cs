namespace FlyDiag.Measuring.Probing;

/// <summary>
/// Candidate lines that a server is likely to report as errors. <c>{marker}</c> stands for an undefined name.
/// </summary>
internal static class ErrorKinds
{
    private static readonly string[] AnyLanguage =
    [
        "{marker}();",
        "print({marker})",
        "{marker} = {marker} +;",
        "{marker}: *{marker}",
        "<{marker} ]) \"",
    ];

    public static IEnumerable<string> For(string language) => Likeliest(language).Concat(AnyLanguage).Distinct();

    private static string[] Likeliest(string language) =>
        language switch
        {
            "python" => ["print({marker})"],
            "rust" => ["let _ = {marker};", "let _: i32 = \"{marker}\";"],
            "go" => ["_ = {marker}"],
            "c" or "cpp" or "objective-c" => ["(void){marker};"],
            "csharp" => ["{marker}.ToString();"],
            "javascript" or "javascriptreact" or "typescript" or "typescriptreact" or "svelte" or "vue" =>
            [
                "{marker}();",
                "const {marker} = 1;",
                "debugger; // {marker}",
            ],
            "css" or "scss" or "less" => ["{marker}: 0;"],
            "json" or "jsonc" => ["\"{marker}\": {marker},"],
            "yaml" => ["{marker}: *{marker}", "{marker}: a: b"],
            "shellscript" => ["echo \"${marker}\""],
            _ => [],
        };
}
