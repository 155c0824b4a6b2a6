//! Window functions: values that a row gets from its place among other rows.

use super::expr::Expr;
use super::sort_key::SortKey;
use std::sync::Arc;

/// One call such as `SUM(pay) OVER (PARTITION BY team ORDER BY hired)`. It works on SQL values only.
///
/// Rows that tie in the order may be taken in any sequence, and two copies of a plan may differ in that.
/// So where ties matter, whoever builds the call ends the order with keys that tell the rows apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WindowCall {
    pub function: WindowFunction,
    /// `None` for the functions that number rows, and for `COUNT(*)`.
    pub arg: Option<Expr>,
    /// A row sees only those with the same values of these. Here NULL equals NULL.
    pub partition: Vec<Expr>,
    pub order: Vec<SortKey>,
    /// Only counts if the function [`WindowFunction::has_frame`].
    pub frame: Frame,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WindowFunction {
    RowNumber,
    Rank,
    DenseRank,
    /// The number of the row's part, if the partition is cut into so many. The larger parts come first.
    Ntile(u32),
    /// The argument so many rows earlier, or NULL if there is no such row.
    Lag(u32),
    Lead(u32),
    FirstValue,
    LastValue,
    /// This and the later ones skip NULL, as aggregates do.
    Count,
    Sum,
    Min,
    Max,
    Concat {
        separator: Arc<str>,
    },
}

/// The rows of its partition that a row's aggregate is taken over, as in `ROWS BETWEEN 2 PRECEDING AND CURRENT ROW`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub unit: FrameUnit,
    /// The distance of the first row from the current one, which is negative before it. `None` is unbounded.
    pub start: Option<i32>,
    /// As `start`, for the last row.
    pub end: Option<i32>,
}

/// What the distances of a [`Frame`] count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameUnit {
    Rows,
    /// The values of the order. A distance of 0 takes in the rows that tie. Any other needs an order by one exact number.
    Range,
}

impl Frame {
    /// All rows of the partition.
    pub const WHOLE: Self = Self { unit: FrameUnit::Rows, start: None, end: None };

    pub fn is_whole(self) -> bool {
        self.start.is_none() && self.end.is_none()
    }

    /// Whether it is such as `RANGE 5 PRECEDING`.
    pub fn has_value_distance(self) -> bool {
        self.unit == FrameUnit::Range && [self.start, self.end].into_iter().flatten().any(|distance| distance != 0)
    }
}

/// As SQL writes it.
impl std::fmt::Display for Frame {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let unit = match self.unit {
            FrameUnit::Rows => "ROWS",
            FrameUnit::Range => "RANGE",
        };
        let bound = |distance: Option<i32>, unbounded: &str| match distance {
            None => format!("UNBOUNDED {unbounded}"),
            Some(0) => "CURRENT ROW".into(),
            Some(before @ ..0) => format!("{} PRECEDING", before.unsigned_abs()),
            Some(after) => format!("{after} FOLLOWING"),
        };
        write!(f, "{unit} BETWEEN {} AND {}", bound(self.start, "PRECEDING"), bound(self.end, "FOLLOWING"))
    }
}

impl WindowFunction {
    /// Its name in SQL.
    pub fn name(&self) -> &'static str {
        match self {
            Self::RowNumber => "ROW_NUMBER",
            Self::Rank => "RANK",
            Self::DenseRank => "DENSE_RANK",
            Self::Ntile(_) => "NTILE",
            Self::Lag(_) => "LAG",
            Self::Lead(_) => "LEAD",
            Self::FirstValue => "FIRST_VALUE",
            Self::LastValue => "LAST_VALUE",
            Self::Count => "COUNT",
            Self::Sum => "SUM",
            Self::Min => "MIN",
            Self::Max => "MAX",
            Self::Concat { .. } => "STRING_AGG",
        }
    }

    pub fn has_frame(&self) -> bool {
        !matches!(self, Self::RowNumber | Self::Rank | Self::DenseRank | Self::Ntile(_) | Self::Lag(_) | Self::Lead(_))
    }

    /// Whether it gives an integer that is never NULL, and at most the number of rows.
    pub fn counts_rows(&self) -> bool {
        matches!(self, Self::RowNumber | Self::Rank | Self::DenseRank | Self::Ntile(_) | Self::Count)
    }

    /// The call as SQL writes it before OVER, given the text of its argument.
    pub fn applied_to(&self, arg: Option<&str>) -> String {
        let name = self.name();
        match (self, arg) {
            (Self::Ntile(parts), _) => format!("{name}({parts})"),
            (Self::Lag(distance) | Self::Lead(distance), Some(arg)) => format!("{name}({arg}, {distance})"),
            (Self::Count, None) => format!("{name}(*)"),
            (_, arg) => format!("{name}({})", arg.unwrap_or_default()),
        }
    }
}

impl WindowCall {
    /// `ROW_NUMBER() OVER (PARTITION BY … ORDER BY …)`.
    pub fn row_number(partition: Vec<Expr>, order: Vec<SortKey>) -> Self {
        Self { function: WindowFunction::RowNumber, arg: None, partition, order, frame: Frame::WHOLE }
    }

    /// The argument, the partition, and the order.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.arg.iter().chain(&self.partition).chain(self.order.iter().map(|key| &key.expr))
    }

    /// Maps the [`Self::exprs`], in their order.
    pub fn map_exprs(&self, map: &mut dyn FnMut(&Expr) -> Expr) -> Self {
        Self {
            function: self.function.clone(),
            arg: self.arg.as_ref().map(&mut *map),
            partition: self.partition.iter().map(&mut *map).collect(),
            order: SortKey::map_all(&self.order, map),
            frame: self.frame,
        }
    }
}
