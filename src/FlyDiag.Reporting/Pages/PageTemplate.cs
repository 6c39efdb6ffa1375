using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using FlyDiag.Reporting.Drawing;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// A Liquid template from <c>Templates</c>. Every value is HTML-encoded unless the template marks it <c>raw</c>.
/// </summary>
internal sealed class PageTemplate(string name)
{
    private static readonly FluidParser Parser = new();
    private static readonly TemplateOptions Options = new TemplateOptionsBuilder().Build();
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    // The style sheet is embedded in each page, so that a page still looks right when it is copied or mailed alone.
    private static readonly string Css = EmbeddedFiles.Text("page.css");

    private readonly Lazy<IFluidTemplate> template = new(() => Parser.Parse(EmbeddedFiles.Text(name)));

    /// <summary>Parses the template ahead of its use. Parsing the first template takes half a second.</summary>
    public void Prepare() => _ = template.Value;

    public string Render(object model) =>
        template.Value.Render(new TemplateContext(model, Options).SetValue("Css", Css), Encoder);
}
