using Microsoft.AspNetCore.Components;

namespace Hhc.Views.Week;

/// <summary>A part of a page that shows the week cascaded from above. For the product's own pages only.</summary>
public abstract class WeekComponent : ComponentBase
{
    [CascadingParameter]
    internal WeekView Week { get; set; } = null!;
}
