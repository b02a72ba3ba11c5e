//! A valid instance.

use sched_core::toolkit::Header;

use crate::Builder;
use crate::shop::Shop;

/// Products, and the two lines that make their parts. It is valid by construction.
#[derive(Clone, Debug)]
pub struct Instance {
    /// Without its setup matrices, which are in the shop.
    pub(crate) stated: Builder,
    pub(crate) shop: Shop,
    pub(crate) header: Header,
}

impl Instance {
    /// A builder with these products and no lines.
    pub fn builder(products: impl IntoIterator<Item: Into<String>>) -> Builder {
        Builder::new(products.into_iter().map(Into::into).collect())
    }

    /// A builder that holds this instance.
    pub fn to_builder(&self) -> Builder {
        let mut stated = self.stated.clone();
        let machines = stated.lines.iter_mut().flat_map(|line| &mut line.stages).flat_map(|stage| &mut stage.machines);
        for (machine, own) in machines.zip(&self.shop.machines).filter(|(_, own)| own.stride > 0) {
            let row = |before: usize| {
                (0..own.stride)
                    .map(|after| self.header.clock.decimal(own.setup(Some(before), after)))
                    .collect::<Vec<_>>()
            };
            machine.setups = Some((0..own.stride).map(|before| row(before).into()).collect());
        }
        stated
    }

    #[doc(hidden)]
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// The ids of the products and of the machines.
    #[doc(hidden)]
    pub fn ids(&self) -> [Vec<&str>; 2] {
        [
            self.stated.products.iter().map(String::as_str).collect(),
            self.stated.machines().map(|machine| machine.id.as_str()).collect(),
        ]
    }
}
