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

    // Built into each page, so that a page which is copied or mailed alone keeps its looks.
    private static readonly string Css = Embedded.Text("page.css");

    private readonly IFluidTemplate template = Parser.Parse(Embedded.Text(name));

    public string Render(object model) =>
        template.Render(new TemplateContext(model, Options).SetValue("Css", Css), Encoder);
}
