namespace Ual

/// Keeps pictures of large studies small.
module internal Spread =
    /// At most `count` evenly spaced items, from the first to the last.
    let atMost (count: int) (items: 'T array) : 'T array =
        if items.Length <= count then
            items
        else
            Array.init count (fun i -> items[int (int64 i * int64 (items.Length - 1) / int64 (count - 1))])
