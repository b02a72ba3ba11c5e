//! A valid instance.

use std::collections::HashMap;

use sched_core::toolkit::Header;
use sched_core::{Decimal, InputError};

use crate::Builder;
use crate::shop::Shop;

/// Lines, fixtures and orders. It is valid by construction.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) stated: Builder,
    pub(crate) shop: Shop,
    pub(crate) header: Header,
}

impl Instance {
    /// A builder with this horizon and these models.
    pub fn builder(horizon: impl Into<Decimal>, models: impl IntoIterator<Item: Into<String>>) -> Builder {
        Builder::new(horizon.into(), models.into_iter().map(Into::into).collect())
    }

    /// A builder that holds this instance, to add to it.
    pub fn to_builder(&self) -> Builder {
        self.stated.clone()
    }

    /// The same instance with no releases and no due times: the relaxation of the paper's section 3.4.
    pub fn without_windows(&self) -> Result<Self, InputError> {
        let mut stated = self.to_builder();
        stated.orders.iter_mut().for_each(|order| (order.release, order.due) = (Decimal::ZERO, None));
        stated.build()
    }

    #[doc(hidden)]
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    pub(crate) fn order_index(&self) -> HashMap<&str, usize> {
        self.stated.orders.iter().map(|order| order.id.as_str()).zip(0..).collect()
    }
}
